import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { twoSidedP } from '../../../numerics/distributions';
import { sum, tabulate } from '../../../numerics/vector';
import { lagOneCorrelation } from '../gaps';
import { tailShares } from './subsampling';

function serialTest(term: string, series: Float64Array): { term: string; statistic: number; p: number }[] {
  const correlation = series.length > 1 ? lagOneCorrelation(series) : undefined;
  if (correlation === undefined) return [];
  const statistic = Math.sqrt(series.length) * correlation;
  return [{ term, statistic, p: twoSidedP(statistic) }];
}

/** Section 4.6.2. `deviations` are the gaps after treatment less their mean. */
export function serialTests(
  before: Float64Array,
  deviations: Float64Array,
  { level, postErrors }: { readonly level: number; readonly postErrors: string },
  notes: Notes,
): Row[] {
  const [pre, post] = [serialTest('serialPre', before), serialTest('serialPost', deviations)];
  if (pre[0]?.p < 1 - level) {
    notes.warn(
      'The gaps before treatment are serially correlated, which the subsampling interval does not allow for. The t-test for synthetic controls (sc-ttest) does.',
    );
  }
  if (post[0]?.p < 1 - level) {
    notes.warn(
      'The gaps after treatment are serially correlated, or the effect changes over time. ' +
        (postErrors === 'ar1'
          ? 'Check that a first-order autoregression describes them.'
          : 'Consider autoregressive errors ("postErrors": "ar1").'),
    );
  }
  return [...pre, ...post];
}

/** (4.4.7) and (4.4.8): the gaps after treatment against every run of as many before it. */
export function endOfSampleTest(gaps: Float64Array, start: number, nullEffect: number, notes: Notes): Row[] {
  const length = gaps.length - start;
  if (start <= length) return [];
  const scaledSum = (first: number): number => sum(gaps.subarray(first, first + length)) / Math.sqrt(length);
  const statistic = scaledSum(start) - nullEffect * Math.sqrt(length);
  if (length / start > 0.05) {
    notes.warn(
      'The end-of-sample test rejects too often unless the treated periods are under a twentieth of the earlier ones. Do not rely on it here.',
    );
  }
  return [{ term: 'endOfSample', statistic, ...tailShares(statistic, tabulate(start - length + 1, scaledSum)) }];
}
