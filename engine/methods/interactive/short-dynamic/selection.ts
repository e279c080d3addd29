import { InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { rounded } from '../../../contract/wording';
import { chiSquareQuantile, chiSquareTail } from '../../../numerics/distributions';
import type { Equations } from './equations';
import type { ShortOptions } from './options';
import { gammaOf, type Peak } from './search';

/** α_N, the level of each single test (Section 7.1). */
export function testLevel({ units, periods }: Equations, { mtlrP, mtlrKappa, mtlrDelta }: ShortOptions): number {
  const alpha = (mtlrKappa * mtlrP) / ((periods - 2) * units ** mtlrDelta);
  if (alpha < 1) return alpha;
  throw new InputError(
    `The level of each factor test would be ${rounded(alpha)}, and it must be below 1. ` +
      'Lower "mtlrKappa" or "mtlrP", or raise "mtlrDelta".',
  );
}

/** Tests each number of factors against the most that are identified (eqs 44 and 45). `best` has a peak for each. */
export function selectFactors(best: readonly Peak[], periods: number, alpha: number): { factors: number; rows: Row[] } {
  const most = best.length - 1;
  const rows = best.map((peak, m) => {
    const fit = { term: String(m), logLik: peak.logLik, gamma: gammaOf(peak) };
    if (m === most) return fit;
    const statistic = 2 * (best[most].logLik - peak.logLik);
    const df = (periods * (periods + 1)) / 2 - 3 - periods * m + (m * (m - 1)) / 2;
    return { ...fit, statistic, df, critical: chiSquareQuantile(1 - alpha, df), p: chiSquareTail(statistic, df) };
  });
  return { factors: rows.findIndex((row) => !('p' in row) || row.p >= alpha), rows };
}
