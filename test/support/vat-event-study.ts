import { readFileSync } from 'node:fs';
import { sharedPath } from './shared';

/** Benzarti and Carloni's event study of the French restaurant VAT cut, which Rambachan and Roth use. */
export const vatEventStudy = (): {
  periods: number[];
  reference: number;
  estimates: number[];
  covariance: number[][];
} => JSON.parse(readFileSync(sharedPath('reference/honest-did.json'), 'utf8'))[0].spec.input;
