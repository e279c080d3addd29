import type { Workspace } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { rounded } from '../../../contract/wording';
import { rowOf } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { dot, mean, orderStatistic, standardDeviation, sum, tabulate } from '../../../numerics/vector';
import { requireAffordable } from '../design';
import { meanSquare } from '../gaps';
import { type Coefficients, PeriodFitter, type Regression } from './fit';

/** A fit on the periods before `start`, whose effect is averaged from there up to `end`. */
export interface Subsampling {
  readonly regression: Regression;
  readonly coefficients: Coefficients;
  readonly start: number;
  readonly end: number;
  readonly size: number;
  readonly draws: number;
  /** The variance of the mean error after treatment. */
  readonly variancePost: number;
}

/** A subsample costs less than handing one over, so they travel in batches. */
const BATCH = 100;
const MOST_REDRAWS = 10_000;

/** (G.4). `deviations` are the gaps after treatment less their mean. */
export function postVariance(deviations: Float64Array, errors: 'iid' | 'ar1'): number {
  const count = deviations.length;
  const [earlier, later] = [deviations.subarray(0, -1), deviations.subarray(1)];
  if (errors === 'iid' || dot(earlier, earlier) === 0) return meanSquare(deviations) / count;
  const rho = dot(later, earlier) / dot(earlier, earlier);
  if (!(Math.abs(rho) < 1 - 1e-12)) {
    throw new InputError(
      `The gaps after treatment have an autoregressive coefficient of ${rounded(rho)}, so they are not stationary. Set "postErrors" to "iid", or use sc-ttest.`,
      [{ label: 'Take them as uncorrelated', patch: { options: { postErrors: 'iid' } } }],
    );
  }
  const innovations = sum(later.map((value, t) => (value - rho * earlier[t]) ** 2)) / count;
  const correlations = sum(tabulate(count, (lag) => (lag === 0 ? 1 : 2) * (count - lag) * rho ** lag));
  return ((innovations / (1 - rho * rho)) * correlations) / count ** 2;
}

const subsampleTask = defineTask('synthetic-control/subsamples', (given: Subsampling) => {
  const { regression, coefficients, start, end, size } = given;
  const fitter = new PeriodFitter(regression);
  const later = (series: Float64Array): number => mean(series.subarray(start, end));
  const donorMeans = tabulate(regression.donors.rows, (j) => later(rowOf(regression.donors, j)));
  const freeMeans = Float64Array.from(regression.free, later);
  const prediction = ({ weights, free }: Coefficients): number => dot(weights, donorMeans) + dot(free, freeMeans);
  const centre = prediction(coefficients);
  const counts = new Int32Array(start);
  const refit = (random: Random): Coefficients => {
    for (let tries = 0; tries < MOST_REDRAWS; tries++) {
      counts.fill(0);
      for (let k = 0; k < size; k++) counts[random.below(start)]++;
      const periods: number[] = [];
      const roots: number[] = [];
      for (let t = 0; t < start; t++) {
        if (counts[t] === 0) continue;
        periods.push(t);
        roots.push(Math.sqrt(counts[t]));
      }
      const found = fitter.fit(periods, roots, coefficients.weights);
      if (found) return found;
    }
    throw new InputError(
      `Subsamples of ${size} periods cannot fit the free regressors. Raise "subsampleSize", or use fewer regressors.`,
    );
  };
  // (4.4.3), divided by the root of the number of later periods so that it is in the outcome's units.
  return (batch, random) =>
    tabulate(
      Math.min(BATCH, given.draws - batch * BATCH),
      () =>
        -Math.sqrt(size / start) * (prediction(refit(random)) - centre) +
        Math.sqrt(given.variancePost) * random.normal(),
    );
});

/** Draws of the estimate's error, in ascending order. */
export async function drawErrors(given: Subsampling, workspace: Workspace): Promise<Float64Array> {
  const { draws, size, regression } = given;
  const { rows } = regression.donors;
  requireAffordable(
    5 * draws * rows * size * Math.min(rows, size),
    'Subsampling',
    'Lower "replications", or use sc-ttest.',
  );
  const batches = await workspace.map(subsampleTask, given, Math.ceil(draws / BATCH), { label: 'Subsampling' });
  const errors = new Float64Array(draws);
  batches.forEach((batch, index) => errors.set(batch, index * BATCH));
  return errors.sort();
}

/** (4.4.4) */
export const intervalOf = (
  estimate: number,
  errors: Float64Array,
  level: number,
): { lower: number; upper: number } => ({
  lower: estimate - orderStatistic(errors, (1 + level) / 2),
  upper: estimate - orderStatistic(errors, (1 - level) / 2),
});

/** The shares of `values` at or beyond `own` on each side, and twice the smaller. */
export function tailShares(own: number, values: Float64Array): { p: number; pGreater: number; pLess: number } {
  const pGreater = values.filter((value) => value >= own).length / values.length;
  const pLess = values.filter((value) => value <= own).length / values.length;
  return { p: Math.min(1, 2 * Math.min(pGreater, pLess)), pGreater, pLess };
}

export const subsampledEffect = (
  estimate: number,
  errors: Float64Array,
  options: { readonly level: number; readonly null: number },
): { se: number; p: number; lower: number; upper: number } => ({
  se: standardDeviation(errors),
  p: tailShares(estimate - options.null, errors).p,
  ...intervalOf(estimate, errors, options.level),
});
