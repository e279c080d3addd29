import { orderedCholesky, type OrderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { dot, gather, range, variance } from '../../../numerics/vector';
import { createAbsorber } from '../../../panel/absorb';
import type { Options } from './options';

export type Effects = Options['effects'];

/** A variable on the fitting cells less its additive effects, and the time effects taken out. */
export interface Swept {
  readonly residuals: Float64Array;
  readonly timeEffects: Float64Array;
}

/** The fitting cells, on the grid of the units and periods that have any, with the additive effects swept out. */
export interface AdditiveFit {
  readonly units: number[];
  readonly periods: number[];
  readonly y: Swept;
  readonly x: readonly Swept[];
  /** Of the swept covariates' Gram matrix. */
  readonly factor: OrderedCholesky;
  /** The number of free additive effects. */
  readonly absorbed: number;
  /** False when groups of units share no period, so that two-way effects do not join them. */
  readonly connected: boolean;
  readonly spread: number;
  /** Spreads values of the fitting cells over the grid. */
  onGrid(values: Float64Array, hole: number): Matrix;
}

/** The cells of the units `inFit` that are not NaN. Undefined when there is none. */
export function fitAdditive(
  y: Matrix,
  x: readonly Matrix[],
  inFit: (unit: number) => boolean,
  effects: Effects,
): AdditiveFit | undefined {
  const { rows, cols, data } = y;
  const found = new Int32Array(data.length);
  const unitCodes = new Int32Array(data.length);
  const isSeen = new Uint8Array(cols);
  const units: number[] = [];
  let count = 0;
  for (let i = 0; i < rows; i++) {
    if (!inFit(i)) continue;
    const before = count;
    for (let t = 0; t < cols; t++) {
      if (Number.isNaN(data[i * cols + t])) continue;
      isSeen[t] = 1;
      unitCodes[count] = units.length;
      found[count++] = i * cols + t;
    }
    if (count > before) units.push(i);
  }
  if (count === 0) return undefined;
  const cells = found.subarray(0, count);
  const periods = range(cols).filter((t) => isSeen[t]);
  const placeOf = new Int32Array(cols);
  periods.forEach((t, place) => (placeOf[t] = place));
  const unit = { codes: unitCodes.subarray(0, count), count: units.length };
  const time = { codes: new Int32Array(count), count: periods.length };
  for (let k = 0; k < count; k++) time.codes[k] = placeOf[cells[k] % cols];

  const absorber = createAbsorber({
    rows: count,
    factors: { twoway: [unit, time], unit: [unit], time: [time] }[effects],
  });
  const sweep = (values: Float64Array): Swept => {
    const split = absorber.split(values);
    return {
      residuals: split.residuals,
      timeEffects: effects === 'unit' ? new Float64Array(time.count) : split.effects.at(-1)!,
    };
  };
  const outcome = gather(data, cells);
  const covariates = x.map((one) => gather(one.data, cells));
  const swept = covariates.map(sweep);
  const reference = covariates.map((values) => count * variance(values, 0) + 1e-14 * dot(values, values));
  return {
    units,
    periods,
    y: sweep(outcome),
    x: swept,
    factor: orderedCholesky(gramOfColumns(swept.map(({ residuals }) => residuals)), undefined, reference),
    absorbed: absorber.rank,
    connected: effects !== 'twoway' || absorber.rank === unit.count + time.count - 1,
    spread: Math.sqrt(variance(outcome, 0)),
    onGrid(values, hole) {
      const grid = new Float64Array(unit.count * time.count).fill(hole);
      for (let k = 0; k < count; k++) grid[unit.codes[k] * time.count + time.codes[k]] = values[k];
      return matrix(unit.count, time.count, grid);
    },
  };
}
