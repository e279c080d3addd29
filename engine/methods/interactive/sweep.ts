import { InputError } from '../../contract/errors';
import { counted, quoted } from '../../contract/wording';
import { add, type Matrix } from '../../numerics/matrix';
import { sum } from '../../numerics/vector';
import type { Regressors } from '../../panel/frame';
import type { Panel } from '../../panel/panel-index';
import { type Effects, hasUnitEffects, type Known, knownEffects } from './effects';
import { addSlopes, observedCells, onGrid, requireRoom } from './grid';
import { requireVariation, residualMaker, sumsOfSquares } from './projection';
import { ordinarySlopes } from './slopes';

export interface Sweeper {
  readonly observed: Matrix;
  readonly known: Known;
  /** Refuses an outcome of which nothing is left. */
  outcome(name: string, values: Float64Array): Matrix;
  /** Refuses regressors that are absorbed or collinear. */
  regressors(regressors: Regressors): Matrix[];
}

/** Lays variables on the grid as their exact least squares residuals on the additive effects. */
export function sweeperOf(
  panel: Panel,
  positions: readonly number[],
  { effects, unitTrend }: { effects: Effects; unitTrend: number },
): Sweeper {
  if (unitTrend > 0 && !hasUnitEffects(effects)) {
    throw new InputError('Unit trends ("unitTrend") need unit effects. Choose unit or two-way effects, or no trend.', [
      { label: 'Use unit and time effects', patch: { options: { effects: 'twoway' } } },
    ]);
  }
  requireRoom(panel, 1);
  const observed = observedCells(panel);
  const known = knownEffects(effects, panel.unit.count, positions, unitTrend);
  const project = residualMaker(observed, known);
  const centred = (values: Matrix): Matrix => add(values, observed, -sum(values.data) / panel.unit.codes.length);
  // Centring first keeps a large level from using up the digits of the solve.
  const sweep = (values: Matrix): Matrix => (effects === 'none' ? values : project(centred(values)));
  return {
    observed,
    known,
    outcome(name, values) {
      const raw = onGrid(panel, values);
      const swept = sweep(raw);
      const [before, after] = sumsOfSquares([raw, effects === 'none' ? centred(raw) : swept]);
      if (after > 1e-22 * before) return swept;
      throw new InputError(
        `${quoted(name)} has no variation beyond the additive effects. Choose another outcome, or fewer effects.`,
      );
    },
    regressors({ names, columns }) {
      requireRoom(panel, columns.length + 1);
      const raw = columns.map((column) => onGrid(panel, column));
      const swept = raw.map(sweep);
      requireVariation(names, raw, swept);
      return swept;
    },
  };
}

/** Refuses an outcome that the regressors fit exactly. */
export function requireNoise(outcome: string, y: Matrix, x: readonly Matrix[]): void {
  const [before, after] = sumsOfSquares([y, addSlopes(y, x, ordinarySlopes(y, x), -1)]);
  if (after > 1e-20 * before) return;
  throw new InputError(
    `The regressors fit ${quoted(outcome)} exactly, so nothing is left for factors to explain. Remove its copy from them.`,
  );
}

/** Refuses a fit that is exact, where standard errors would be rounding noise. */
export function requireResiduals(y: Matrix, ssr: number, rank: number): void {
  if (ssr > 1e-20 * sumsOfSquares([y])[0]) return;
  throw new InputError(
    `With ${counted(rank, 'factor')} the model fits the outcome exactly, so it has no standard errors. Use fewer factors.`,
  );
}
