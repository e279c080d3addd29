import type { Row } from '../contract/result';
import { choleskySolve, orderedCholesky, pivotedCholesky } from '../numerics/cholesky';
import { chiSquareTail } from '../numerics/distributions';
import { type Columns, gramOfColumns } from '../numerics/products';
import { dot } from '../numerics/vector';

/**
 * The chi-square test that all `estimates` are zero, from each one's contributions summed by cluster.
 * Undefined when their covariance is singular.
 */
export function waldFromContributions(
  term: string,
  estimates: readonly number[],
  contributions: Columns,
): Row | undefined {
  const df = estimates.length;
  if (df === 0 || df > contributions[0].length) return undefined;
  const covariance = gramOfColumns(contributions);
  if (pivotedCholesky(covariance).rank < df) return undefined;
  const statistic = dot(estimates, choleskySolve(orderedCholesky(covariance, 0), estimates));
  return { term, statistic, df, p: chiSquareTail(statistic, df) };
}
