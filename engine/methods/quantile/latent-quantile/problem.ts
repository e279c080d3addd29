import { type Matrix, matrix, rowOf } from '../../../numerics/matrix';
import { checkLoss } from '../../../numerics/quantile-regression';
import { recompose, type Svd, truncatedSvd } from '../../../numerics/svd';
import { addScaledInPlace, dot, gather, sum } from '../../../numerics/vector';

// Belloni, Chen, Madrid Padilla and Wang (2023), equation (5), times the number of rows.

/** The observed cells, in the order of the units-by-periods grid. */
export interface Problem {
  readonly units: number;
  readonly periods: number;
  /** Each row's place in the grid. */
  readonly cells: Int32Array;
  readonly y: Float64Array;
  /** A row for each covariate, scaled to length 1. Coefficients and weights are on this scale. */
  readonly x: Matrix;
  /** Zero for an unpenalised covariate. */
  readonly weights: Float64Array;
  /** The typical size of the outcome about its centre. */
  readonly spread: number;
  readonly squared: boolean;
  readonly lowRank: boolean;
}

export interface Setting {
  readonly tau: number;
  readonly nu1: number;
  readonly nu2: number;
}

export interface Estimate {
  readonly theta: Float64Array;
  readonly latent: Svd;
}

/** An estimate with its dual: a score for each row. */
export interface Iterate extends Estimate {
  readonly scores: Float64Array;
}

export interface Solution extends Iterate {
  /** Summed over the rows, as is the objective. */
  readonly loss: number;
  readonly objective: number;
  /** Relative to the objective. */
  readonly gap: number;
  readonly iterations: number;
}

export const noLatent = ({ units, periods }: Problem): Svd => ({
  u: matrix(units, 0),
  values: new Float64Array(0),
  v: matrix(periods, 0),
});

export const chargesOf = ({ weights, y }: Problem, nu1: number): Float64Array => weights.map((w) => y.length * nu1 * w);

export function onGrid({ units, periods, cells }: Problem, values: Float64Array): Matrix {
  const grid = matrix(units, periods);
  for (let i = 0; i < cells.length; i++) grid.data[cells[i]] = values[i];
  return grid;
}

export const spectralNorm = (problem: Problem, scores: Float64Array): number =>
  truncatedSvd(onGrid(problem, scores), 1).values[0] || 0;

export function fittedValues(problem: Problem, { theta, latent }: Estimate): Float64Array {
  const fitted = latent.values.length
    ? gather(recompose(latent).data, problem.cells)
    : new Float64Array(problem.y.length);
  theta.forEach((value, j) => value && addScaledInPlace(fitted, value, rowOf(problem.x, j)));
  return fitted;
}

export function evaluate(
  problem: Problem,
  { tau, nu1, nu2 }: Setting,
  estimate: Estimate,
  fitted = fittedValues(problem, estimate),
): { loss: number; objective: number } {
  const { y, squared } = problem;
  let loss = 0;
  for (let i = 0; i < y.length; i++) loss += squared ? (y[i] - fitted[i]) ** 2 : checkLoss(y[i] - fitted[i], tau);
  const lasso = dot(chargesOf(problem, nu1), estimate.theta.map(Math.abs));
  return { loss, objective: loss + lasso + y.length * nu2 * sum(estimate.latent.values) };
}
