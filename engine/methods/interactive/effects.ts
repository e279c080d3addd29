import { fromColumns, type Matrix, matrix } from '../../numerics/matrix';
import { qr } from '../../numerics/qr';
import { mean, tabulate } from '../../numerics/vector';
import type { Panel } from '../../panel/panel-index';

export const effectLabels = { none: 'None', unit: 'Unit', time: 'Time', twoway: 'Unit and time' } as const;
export type Effects = keyof typeof effectLabels | 'mean';

/** Additive effects as factors and loadings that are known. Columns are orthonormal; there may be none. */
export interface Known {
  /** Periods × terms: the constant, and the trends, that each unit has its own coefficient on. */
  readonly factors: Matrix;
  /** Units × terms: the constant that each period has its own coefficient on. */
  readonly loadings: Matrix;
}

export const hasUnitEffects = (effects: Effects): boolean => effects === 'unit' || effects === 'twoway';
export const hasTimeEffects = (effects: Effects): boolean => effects === 'time' || effects === 'twoway';

/** `positions` places each period on the time grid, for unit trends of the given degree. */
export function knownEffects(effects: Effects, units: number, positions: ArrayLike<number>, degree = 0): Known {
  const periods = positions.length;
  const centre = mean(positions);
  const powers = Array.from({ length: hasUnitEffects(effects) ? degree + 1 : 0 }, (_, power) =>
    tabulate(periods, (t) => (positions[t] - centre) ** power),
  );
  const level = hasTimeEffects(effects) ? [new Float64Array(units).fill(1 / Math.sqrt(units))] : [];
  return {
    factors: powers.length ? qr(fromColumns(powers)).q : matrix(periods, 0),
    loadings: fromColumns(level, units),
  };
}

export const nothingKnown = ({ rows, cols }: Matrix): Known => ({
  factors: matrix(cols, 0),
  loadings: matrix(rows, 0),
});

/** The columns whose effects are held constant, for a table's footer. */
export const effectNames = (effects: Effects, { unit, time }: Panel): string[] => [
  ...(hasUnitEffects(effects) ? [unit.name] : []),
  ...(hasTimeEffects(effects) ? [time.name] : []),
];
