import type { Notes } from '../../../contract/notes';
import { counted } from '../../../contract/wording';
import { standardDeviation } from '../../../numerics/vector';

/** Each value's standard deviation over the draws in which it exists. Warns of values that over 5% of draws lose. */
export function spreadOverDraws(estimates: Float64Array, draws: readonly Float64Array[], notes: Notes): number[] {
  let thin = 0;
  const errors = Array.from(estimates, (estimate, place) => {
    const found = draws.map((draw) => draw[place]).filter(Number.isFinite);
    if (!Number.isNaN(estimate) && found.length < 0.95 * draws.length) thin++;
    return found.length > 1 ? standardDeviation(found) : NaN;
  });
  if (thin > 0) {
    notes.warn(
      `For ${counted(thin, 'row')}, over 5% of the bootstrap draws gave no estimate and were left out. Those errors are ` +
        'unreliable: their cohorts span too few clusters.',
    );
  }
  return errors;
}
