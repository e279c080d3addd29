import type { Notes } from '../../contract/notes';
import { counted, quoted } from '../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../inference/rows';
import type { TimeAxis } from '../../panel/time-axis';

export const lagName = (outcome: string, lag: number): string => `L${lag}.${outcome}`;

export function warnIfUneven({ name, evenlySpaced }: TimeAxis, notes: Notes): void {
  if (evenlySpaced) return;
  notes.warn(
    `The values of ${quoted(name)} are unevenly spaced, and each step between them is treated as one period. ` +
      'Check for missing periods before reading lags or trends.',
  );
}

export const withFactors = (count: number): string =>
  `With ${count ? counted(count, 'common factor') : 'no common factor'}`;

export const slopeHeadline = (factors: number, row: EstimateRow, level: number): string =>
  `${withFactors(factors)}, the coefficient on ${row.term} is ${describeEstimate(row, level)}`;
