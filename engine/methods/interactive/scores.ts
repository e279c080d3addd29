import { diagonal, fromColumns, type Matrix, rowOf } from '../../numerics/matrix';
import { gram, gramOfColumns } from '../../numerics/products';
import { dot, groupSums, range, tabulate } from '../../numerics/vector';
import { type EstimateRow, estimateRow } from '../../inference/rows';
import { cellsOf, times } from './grid';

/** Σ e² x̃x̃' */
export const robustMeat = (x: readonly Matrix[], errors: Matrix): Matrix =>
  gramOfColumns(cellsOf(x), times(errors, errors).data);

/** Σ_g s_g s_g', with s_g the sum of e x̃ over the units of a cluster; by default each unit is one. */
export function clusterMeat(
  x: readonly Matrix[],
  errors: Matrix,
  { codes, count }: { codes: ArrayLike<number>; count: number } = { codes: range(errors.rows), count: errors.rows },
): Matrix {
  const unitSums = (one: Matrix): Float64Array => tabulate(one.rows, (i) => dot(rowOf(one, i), rowOf(errors, i)));
  return gram(fromColumns(x.map((one) => groupSums(unitSums(one), codes, count))));
}

/** With no covariance the rows hold the estimates alone. */
export function coefficientRows(
  names: readonly string[],
  estimates: ArrayLike<number>,
  covariance: Matrix | undefined,
  level: number,
): EstimateRow[] {
  const errors = covariance && diagonal(covariance).map(Math.sqrt);
  return names.map((name, k) => estimateRow(name, estimates[k], errors?.[k], level));
}
