import type { Row } from '../../contract/result';
import { pivotedCholesky } from '../../numerics/cholesky';
import { chiSquareTail, fTail } from '../../numerics/distributions';
import { solve } from '../../numerics/lu';
import { diagonal, type Matrix, scaleColumns, scaleRows } from '../../numerics/matrix';
import { dot, product } from '../../numerics/vector';

/** gap' V^-1 gap; undefined when V is singular. */
export function waldStatistic(gaps: Float64Array, covariance: Matrix): number | undefined {
  if (pivotedCholesky(covariance).rank < gaps.length) return undefined;
  const scales = diagonal(covariance).map((variance) => 1 / Math.sqrt(variance));
  const scaled = product(gaps, scales);
  const solution = solve(scaleRows(scaleColumns(covariance, scales), scales), scaled);
  return solution && dot(scaled, solution);
}

export interface TestRow extends Row {
  readonly statistic?: number;
  readonly df1?: number;
  readonly df2?: number;
  readonly p?: number;
}

export const fTestRow = (term: string, statistic: number, df1: number, df2: number): TestRow => ({
  term,
  statistic,
  df1,
  ...(Number.isFinite(df2) && { df2 }),
  p: fTail(statistic, df1, df2),
});

export const chiSquareRow = (term: string, statistic: number, df1: number): TestRow => ({
  term,
  statistic,
  df1,
  p: chiSquareTail(statistic, df1),
});
