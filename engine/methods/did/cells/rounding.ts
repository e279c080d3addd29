import { extent } from '../../../numerics/vector';

/** A standard error at or below this is rounding noise in the outcome, not an estimate of anything. */
export function noiseFloor(outcome: Float64Array): number {
  const [least, greatest] = extent(outcome);
  return 1e-14 * Math.max(-least, greatest);
}

/** A resampled error, or zero for a row that rests on one cluster and moves only by the tolerance of its score. */
export const resampledError = (se: number, analytic: number, noise: number): number =>
  se <= 1e6 * noise && analytic <= noise ? 0 : se;

export const NO_VARIATION =
  'the outcome does not vary within the groups compared, or each group is a single cluster. Check the outcome and the clusters.';
