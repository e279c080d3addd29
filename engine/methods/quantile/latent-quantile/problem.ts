import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { fromRows, type Matrix, matrix, rowOf } from '../../../numerics/matrix';
import { crossVector, multiplyVector, rowGram } from '../../../numerics/products';
import { checkLoss } from '../../../numerics/quantile-regression';
import { recompose, type Svd, truncatedSvd } from '../../../numerics/svd';
import { addScaledInPlace, dot, extent, gather, range, sum } from '../../../numerics/vector';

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
  if (theta.length) addScaledInPlace(fitted, 1, crossVector(problem.x, theta));
  return fitted;
}

export function evaluate(
  problem: Problem,
  { tau, nu1, nu2 }: Setting,
  estimate: Estimate,
): { loss: number; objective: number } {
  const { y, squared } = problem;
  const fitted = fittedValues(problem, estimate);
  let loss = 0;
  for (let i = 0; i < y.length; i++) loss += squared ? (y[i] - fitted[i]) ** 2 : checkLoss(y[i] - fitted[i], tau);
  const lasso = dot(chargesOf(problem, nu1), estimate.theta.map(Math.abs));
  return { loss, objective: loss + lasso + y.length * nu2 * sum(estimate.latent.values) };
}

/**
 * Lower bounds on the objective, from nearly feasible scores. The least change first gives each covariate in use, or
 * over its limit, exactly its charge: dividing alone would make a small charge all but impossible to certify.
 */
export function lowerBounds(problem: Problem, { tau, nu1, nu2 }: Setting): (iterate: Iterate) => number {
  const { x, y, squared, lowRank } = problem;
  const charges = chargesOf(problem, nu1);
  const free = range(x.rows).filter((j) => charges[j] === 0);
  const factorize = (held: number[]) => {
    const rows = fromRows(held.map((j) => rowOf(x, j)));
    return { held, rows, factor: orderedCholesky(rowGram(rows), 1e-12) };
  };
  let last: ReturnType<typeof factorize> | undefined;
  const corrected = ({ theta, scores }: Iterate): Float64Array => {
    const pulls = multiplyVector(x, scores);
    const held = [
      ...free,
      ...range(x.rows).filter((j) => charges[j] > 0 && (theta[j] !== 0 || Math.abs(pulls[j]) > charges[j])),
    ];
    if (held.length === 0) return scores;
    if (last?.held.join() !== held.join()) last = factorize(held);
    const { rows, factor } = last;
    const targets = held.map((j) => Math.sign(theta[j] || pulls[j]) * charges[j]);
    const result = scores.slice();
    // Most scores sit on a bound, so about half of a change is clipped away: early rounds overshoot to make up for it.
    for (const stride of squared ? [1] : [1.8, 1.8, 1]) {
      const shortfalls = factor.kept.map((k) => targets[k] - dot(rowOf(rows, k), result));
      choleskySolve(factor, shortfalls).forEach((weight, k) =>
        addScaledInPlace(result, stride * weight, rowOf(rows, factor.kept[k])),
      );
      if (stride > 1) for (let i = 0; i < result.length; i++) result[i] = Math.min(tau, Math.max(tau - 1, result[i]));
    }
    return result;
  };
  return (iterate) => {
    const scores = x.rows ? corrected(iterate) : iterate.scores;
    const [least, most] = extent(scores);
    let excess = squared ? 1 : Math.max(1, most / tau, least / (tau - 1));
    if (lowRank) excess = Math.max(excess, spectralNorm(problem, scores) / (y.length * nu2));
    if (x.rows)
      multiplyVector(x, scores).forEach(
        (pull, j) => (excess = Math.max(excess, charges[j] && Math.abs(pull) / charges[j])),
      );
    return dot(scores, y) / excess - (squared ? dot(scores, scores) / (4 * excess ** 2) : 0);
  };
}
