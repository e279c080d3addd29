import type { Row } from '../contract/result';
import { percent, rounded } from '../contract/wording';
import { criticalValue, twoSidedP } from '../numerics/distributions';

export interface EstimateRow extends Row {
  readonly estimate: number;
  readonly se?: number;
  readonly statistic?: number;
  readonly df?: number;
  readonly p?: number;
  readonly lower?: number;
  readonly upper?: number;
}

/**
 * An estimate with its t (or, without `df`, normal) test of zero and its interval. With no positive standard
 * error the row holds the estimate alone, and the caller says why.
 */
export function estimateRow(
  term: string,
  estimate: number,
  se: number | undefined,
  level: number,
  df = Infinity,
): EstimateRow {
  if (se === undefined || !(se > 0)) return { term, estimate };
  const statistic = estimate / se;
  const margin = criticalValue(level, df) * se;
  return {
    term,
    estimate,
    se,
    statistic,
    ...(Number.isFinite(df) && { df }),
    p: twoSidedP(statistic, df),
    lower: estimate - margin,
    upper: estimate + margin,
  };
}

/** For a headline: "-0.04 (95% interval -0.0636 to -0.0164)". */
export function describeEstimate({ estimate, lower, upper }: EstimateRow, level: number): string {
  if (lower === undefined && upper === undefined) return rounded(estimate);
  return `${rounded(estimate)} (${percent(level)} interval ${rounded(lower ?? -Infinity)} to ${rounded(upper ?? Infinity)})`;
}
