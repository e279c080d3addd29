import { numberAt, type Row } from '../../contract/result';
import { rounded } from '../../contract/wording';

/** A sentence on the test that all leads are zero; empty when it has no p-value. */
export function describePretrend(tests: readonly Row[], level: number): string {
  const p = numberAt(
    tests.find(({ term }) => term === 'pretrend'),
    'p',
  );
  if (p === undefined) return '';
  const shown = p < 0.001 ? 'p < 0.001' : `p = ${rounded(p)}`;
  return p < 1 - level
    ? `The leads are jointly different from zero (${shown}), which speaks against parallel trends.`
    : `The leads are not jointly different from zero (${shown}), which is only weak evidence of parallel trends.`;
}
