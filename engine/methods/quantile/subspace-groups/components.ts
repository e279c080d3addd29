import { columnOf, type Matrix, rowOf, scale, scaleColumns, scaleRows } from '../../../numerics/matrix';
import { multiply } from '../../../numerics/products';
import { truncatedSvd } from '../../../numerics/svd';
import { dot, norm, range, sum, tabulate } from '../../../numerics/vector';
import { addSlopes } from '../../interactive/grid';
import type { Model } from './descent';

export interface Components {
  /** Periods × rank, with F'F / T = I. */
  readonly factors: Matrix;
  /** Units × rank; each column sums to at least 0. */
  readonly loadings: Matrix;
}

/** S = Y - Xβ */
export const netOutcome = ({ y, x }: Model, slopes: Float64Array): Matrix => addSlopes(y, x, slopes, -1);

/** Not centred: the subspaces pass through the origin. */
export function principalComponents(s: Matrix, rank: number): Components {
  const factors = scale(truncatedSvd(s, rank).v, Math.sqrt(s.cols));
  const loadings = scale(multiply(s, factors), 1 / s.cols);
  const signs = range(rank).map((l) => (sum(columnOf(loadings, l)) < 0 ? -1 : 1));
  return { factors: scaleColumns(factors, signs), loadings: scaleColumns(loadings, signs) };
}

export const rowSquares = (a: Matrix): Float64Array => tabulate(a.rows, (i) => dot(rowOf(a, i), rowOf(a, i)));

/** Rows of length 1; a row of zeros stays so. */
export const unitRows = (a: Matrix): Matrix =>
  scaleRows(
    a,
    tabulate(a.rows, (i) => 1 / (norm(rowOf(a, i)) || 1)),
  );

/** The squared distance of every row of `points` from the span of each orthonormal basis (in columns). */
export function distancesFrom(points: Matrix, bases: readonly Matrix[]): Float64Array[] {
  const whole = rowSquares(points);
  return bases.map((basis) => rowSquares(multiply(points, basis)).map((held, i) => Math.max(0, whole[i] - held)));
}

/** For each point, the first group at the least distance. */
export const nearestOf = (distances: readonly Float64Array[]): Int32Array =>
  Int32Array.from(distances[0], (_, i) =>
    distances.reduce((best, own, group) => (own[i] < distances[best][i] ? group : best), 0),
  );
