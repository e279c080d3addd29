import type { Notes } from '../../contract/notes';
import { rounded } from '../../contract/wording';
import { estimateRow, type EstimateRow } from '../../inference/rows';
import { tCdf, twoSidedP } from '../../numerics/distributions';

export interface Hypothesis {
  readonly level: number;
  readonly null?: number;
  readonly alternative?: 'twoSided' | 'greater' | 'less';
}

/** An estimate with its two-sided interval and its test of the chosen null. */
export function testedRow(
  term: string,
  estimate: number,
  se: number,
  hypothesis: Hypothesis,
  df = Infinity,
): EstimateRow {
  const { level, null: value = 0, alternative = 'twoSided' } = hypothesis;
  const row = estimateRow(term, estimate, se, level, df);
  if (row.se === undefined || (value === 0 && alternative === 'twoSided')) return row;
  const statistic = (estimate - value) / se;
  const p =
    alternative === 'twoSided' ? twoSidedP(statistic, df) : tCdf(alternative === 'less' ? statistic : -statistic, df);
  return { ...row, statistic, p };
}

export function noteHypothesis({ null: value = 0, alternative = 'twoSided' }: Hypothesis, notes: Notes): void {
  if (value === 0 && alternative === 'twoSided') return;
  const against =
    alternative === 'twoSided'
      ? ''
      : ` against a ${alternative === 'less' ? 'smaller' : 'greater'} one; its interval is two-sided`;
  notes.convention(`The effect's p-value tests an effect of ${rounded(value)}${against}.`);
}

export function warnOfPlacebos(rows: readonly EstimateRow[], level: number, notes: Notes): void {
  for (const { term, p } of rows) {
    if (p === undefined || p >= 1 - level) continue;
    notes.warn(
      `The placebo from ${term} finds an effect before treatment began, which speaks against the method's assumptions. Compare other estimators.`,
    );
  }
}
