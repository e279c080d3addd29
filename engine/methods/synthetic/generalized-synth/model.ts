import { backSolve, choleskySolve } from '../../../numerics/cholesky';
import {
  copyOf,
  entry,
  leadingColumns,
  type Matrix,
  matrix,
  submatrix,
  tabulateMatrix,
} from '../../../numerics/matrix';
import { combineColumns, crossVector } from '../../../numerics/products';
import { addScaledInPlace, dot, tabulate } from '../../../numerics/vector';
import { type AdditiveFit, type Effects, fitAdditive } from './additive';
import { balancedControls, refitBalanced } from './balanced';
import { addToRowsInPlace, complete, type Completion, fitUnits } from './completion';
import type { Options } from './options';

/** Units by periods, with NaN where a cell is absent. */
export interface Grid {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  /** Each unit's first treated period; the number of periods for one never treated. */
  readonly starts: Int32Array;
}

export interface Model {
  readonly estimator: Options['estimator'];
  readonly effects: Effects;
  /** Zero for matrix completion, as the penalty is for least squares. */
  readonly rank: number;
  readonly penalty: number;
}

/** What the fitting cells teach. The basis and the time effects cover every period, with NaN where there was no cell. */
export interface Learned extends Completion {
  readonly periods: readonly number[];
}

export const isTreated = ({ y, starts }: Grid, unit: number): boolean => starts[unit] < y.cols;

export const takeUnits = ({ y, x, starts }: Grid, units: readonly number[]): Grid => ({
  y: submatrix(y, units),
  x: x.map((one) => submatrix(one, units)),
  starts: Int32Array.from(units, (unit) => starts[unit]),
});

export function untreatedOutcomes({ y, starts }: Grid): Matrix {
  const untreated = copyOf(y);
  for (let i = 0; i < y.rows; i++) untreated.data.fill(NaN, i * y.cols + starts[i], (i + 1) * y.cols);
  return untreated;
}

export const additiveFitOf = (
  grid: Grid,
  { estimator, effects }: Pick<Model, 'estimator' | 'effects'>,
): AdditiveFit | undefined =>
  fitAdditive(untreatedOutcomes(grid), grid.x, (unit) => estimator !== 'gsynth' || !isTreated(grid, unit), effects);

export const additiveSlopes = ({ x, y, factor }: AdditiveFit): Float64Array =>
  choleskySolve(
    factor,
    x.map(({ residuals }) => dot(residuals, y.residuals)),
  );

/** Gram-Schmidt, by the factor of the Gram matrix. */
function orthonormalCovariates({ x, factor, onGrid }: AdditiveFit): Float64Array[] {
  const columns: Float64Array[] = [];
  x.forEach(({ residuals }, k) => {
    const pivot = entry(factor.lower, k, k);
    const weights = tabulate(k + 1, (j) => (j < k ? -entry(factor.lower, k, j) : 1) / pivot);
    columns.push(combineColumns([...columns, onGrid(residuals, 0).data], weights));
  });
  return columns;
}

export const MOST_ITERATIONS = 10_000;
export const MOST_REFIT_ITERATIONS = 2000;

/** Undefined when the fitting cells do not identify the model. `near` is the fit to a similar panel. */
export function learn(
  additive: AdditiveFit | undefined,
  periodCount: number,
  model: Model,
  near?: Learned,
  maxIterations = MOST_REFIT_ITERATIONS,
): Learned | undefined {
  if (!additive?.connected || additive.factor.dropped.length) return undefined;
  const { units, periods, factor } = additive;
  const problem = {
    y: additive.onGrid(additive.y.residuals, NaN),
    x: orthonormalCovariates(additive),
    unitEffects: model.effects !== 'time',
    timeEffects: model.effects !== 'unit',
    rank: model.rank,
    threshold: model.penalty * units.length * periods.length,
  };
  const values = near?.singularValues ?? new Float64Array(0);
  const v = near && leadingColumns(submatrix(near.basis, periods), values.length);
  const warm = v && values.length > 0 && !v.data.some(Number.isNaN);
  const start = {
    slopes: crossVector(factor.lower, warm ? near.slopes : additiveSlopes(additive)),
    near: warm ? { values, v } : undefined,
  };
  const found = complete(problem, start, additive.spread, maxIterations);
  const slopes = backSolve(factor, found.slopes);
  const swept = additive.y.timeEffects.slice();
  additive.x.forEach((one, k) => addScaledInPlace(swept, -slopes[k], one.timeEffects));
  const places = tabulate(periodCount, (t) => periods.indexOf(t));
  return {
    ...found,
    slopes,
    periods,
    basis: tabulateMatrix(periodCount, found.basis.cols, (t, k) =>
      places[t] < 0 ? NaN : entry(found.basis, places[t], k),
    ),
    timeEffects: places.map((place) => (place < 0 ? NaN : swept[place] + found.timeEffects[place])),
  };
}

export interface Gaps {
  /** The outcome less its prediction, in every cell that has both. */
  readonly gaps: Matrix;
  /** Each unit's loadings, then its effect. */
  readonly coefficients: Matrix;
}

/** Fits each unit's own coefficients to its untreated cells, and predicts all of its cells. */
export function gapsOf({ y, x, starts }: Grid, learned: Learned): Gaps {
  const gaps = copyOf(y);
  x.forEach((one, k) => addScaledInPlace(gaps.data, -learned.slopes[k], one.data));
  const basis = matrix(
    y.cols,
    learned.basis.cols,
    learned.basis.data.map((value) => value || 0),
  );
  const { coefficients, fitted } = fitUnits(untreatedOutcomes({ y: gaps, x, starts }), { ...learned, basis });
  addToRowsInPlace(gaps, -1, learned.timeEffects);
  addScaledInPlace(gaps.data, -1, fitted.data);
  return { gaps, coefficients };
}

/** A fit to a resample; undefined when it is not identified or did not converge. */
export function refit(grid: Grid, model: Model, near: Learned): Learned | undefined {
  const controls = balancedControls(grid, model);
  if (controls) return refitBalanced(grid, controls, model, near);
  const learned = learn(additiveFitOf(grid, model), grid.y.cols, model, near);
  return learned?.outcome === 'converged' ? learned : undefined;
}
