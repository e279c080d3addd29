import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { choice, integer, option, type OptionValues } from '../../contract/options';
import type { Procedure } from '../../contract/sensitivity';
import { fromColumns, rowOf, transpose } from '../../numerics/matrix';
import { type Columns, combineColumns } from '../../numerics/products';
import { qr } from '../../numerics/qr';
import { addScaledInPlace, centred, dot, mean, product, tabulate } from '../../numerics/vector';
import { isConstant, meanSquare } from './gaps';
import { nullEffect } from './options';

// Least-squares counterfactuals and their standard errors (Li 2018, chapters 2 and 3).

const correlated = { variance: ['hac'] };

export const varianceOptions = {
  variance: option(
    choice({ hac: 'Allow serial correlation', robust: 'Heteroskedasticity-robust', iid: 'Independent errors' }),
    {
      label: 'Standard error',
      help: 'What the errors may do over time. None of these makes a small-sample correction.',
      default: 'hac',
    },
  ),
  kernel: option(choice({ bartlett: 'Bartlett', truncated: 'Truncated' }), {
    label: 'Kernel',
    help: 'The truncated kernel is the one printed in the paper; it can give a negative variance.',
    default: 'bartlett',
    when: correlated,
    advanced: true,
  }),
  lags: option(integer({ min: 0 }), {
    label: 'Lags',
    help: 'Errors further apart are taken to be unrelated.',
    auto: 'Fourth root of the periods',
    when: correlated,
    advanced: true,
  }),
  postVariance: option(choice({ effects: 'The gaps after treatment', residuals: 'The gaps before treatment' }), {
    label: 'Measure later noise from',
    help: 'From the later gaps, the target is the expected effect and an effect that builds up widens the interval. From the earlier ones, it is the realised average.',
    default: 'effects',
  }),
  null: nullEffect,
  alternative: option(choice({ twoSided: 'Two-sided', greater: 'Greater', less: 'Less' }), {
    label: 'Alternative',
    help: 'The direction of the test. The interval stays two-sided.',
    default: 'twoSided',
    advanced: true,
  }),
};

export type VarianceOptions = OptionValues<typeof varianceOptions>;

export const varianceScalars = { varianceFit: 'Variance from the fit', variancePost: 'Variance from later errors' };

export const varianceVariants = (
  [
    { label: 'Serial correlation allowed', options: { variance: 'hac', postVariance: 'effects' } },
    {
      label: 'Serial correlation, noise from before treatment',
      options: { variance: 'hac', postVariance: 'residuals' },
    },
    { label: 'Heteroskedasticity-robust', options: { variance: 'robust' } },
    { label: 'Independent errors', options: { variance: 'iid' } },
  ] as const
).map((variant): Procedure => ({
  ...variant,
  needs: variant.options.variance === 'hac' ? 'manyPeriods' : 'independence',
}));

export const describeVariance = ({ variance, kernel }: VarianceOptions): string =>
  ({
    hac: `HAC standard errors, ${kernel === 'bartlett' ? 'Bartlett' : kernel} kernel`,
    robust: 'robust standard errors',
    iid: 'classical standard errors',
  })[variance];

/** Regressors beside an intercept, factored over the first `start` periods. */
export interface Projection {
  readonly regressors: Columns;
  readonly start: number;
  /** For the intercept and then each regressor, the weights on the outcomes that give its coefficient. */
  readonly influence: Columns;
}

/** The places of the regressors that are constant or collinear, when there are any. */
export function projectionOf(regressors: Columns, start: number): Projection | { collinear: number[] } {
  const before = regressors.map((values) => values.subarray(0, start));
  const deviations = before.map((values) => (isConstant(values) ? new Float64Array(start) : centred(values)));
  const intercept = new Float64Array(start).fill(1 / start);
  if (regressors.length === 0) return { regressors, start, influence: [intercept] };
  const { q, r, dropped } = qr(fromColumns(deviations));
  if (dropped.length) return { collinear: dropped };
  const rows = transpose(q);
  const slopes = regressors.map((_, k) => rowOf(rows, k));
  for (let k = slopes.length - 1; k >= 0; k--) {
    for (let later = k + 1; later < slopes.length; later++)
      addScaledInPlace(slopes[k], -r.data[k * r.cols + later], slopes[later]);
    for (let t = 0; t < start; t++) slopes[k][t] /= r.data[k * r.cols + k];
    addScaledInPlace(intercept, -mean(before[k]), slopes[k]);
  }
  return { regressors, start, influence: [intercept, ...slopes] };
}

/** The intercept, then the slopes. */
export function coefficientsOf({ influence, start }: Projection, outcome: Float64Array): Float64Array {
  const deviations = centred(outcome.subarray(0, start));
  const coefficients = tabulate(influence.length, (k) => dot(influence[k], deviations));
  coefficients[0] += mean(outcome.subarray(0, start));
  return coefficients;
}

export const fittedPath = (regressors: Columns, coefficients: Float64Array, periods: number): Float64Array =>
  combineColumns(regressors, coefficients.subarray(1), periods).map((value) => value + coefficients[0]);

/** Σ_s Σ_t k(|s - t|) a_s b_t */
function longRunSum(a: Float64Array, b: Float64Array, { variance, kernel, lags }: VarianceOptions): number {
  const most = variance === 'hac' ? (lags ?? Math.floor(Math.sqrt(Math.sqrt(a.length)))) : 0;
  let total = dot(a, b);
  for (let lag = 1; lag <= most && lag < a.length; lag++) {
    const weight = kernel === 'bartlett' ? 1 - lag / (most + 1) : 1;
    total += weight * (dot(a.subarray(lag), b) + dot(b.subarray(lag), a));
  }
  return total;
}

/** The covariance of two statistics, each given by its weights on the pre-treatment outcomes. */
export function covarianceOf(a: Float64Array, b: Float64Array, gaps: Float64Array, options: VarianceOptions): number {
  if (options.variance === 'iid') return meanSquare(gaps.subarray(0, a.length)) * dot(a, b);
  const scores = (weights: Float64Array): Float64Array => product(weights, gaps);
  return longRunSum(scores(a), scores(b), options);
}

/** The standard error of each coefficient; undefined where the truncated kernel makes its variance negative. */
export const coefficientErrors = (
  { influence }: Projection,
  gaps: Float64Array,
  options: VarianceOptions,
): (number | undefined)[] =>
  influence.map((weights) => Math.sqrt(covarianceOf(weights, weights, gaps, options)) || undefined);

export interface EffectVariance {
  readonly estimate: number;
  readonly se: number;
  readonly varianceFit: number;
  readonly variancePost: number;
}

/** (A.14). The fit's error is read at `point`, by default the regressors' means over the later `gaps`. */
export function effectVariance(
  { regressors, start, influence }: Projection,
  gaps: Float64Array,
  options: VarianceOptions,
  point = regressors.map((values) => mean(values.subarray(start, gaps.length))),
): EffectVariance {
  const [before, after] = [gaps.subarray(0, start), gaps.subarray(start)];
  if (after.length === 1 && options.postVariance === 'effects') {
    throw new InputError('One post-treatment period cannot measure its own noise. Set "postVariance" to "residuals".', [
      { label: 'Measure it before treatment', patch: { options: { postVariance: 'residuals' } } },
    ]);
  }
  const weights = combineColumns(influence, [1, ...point]);
  const varianceFit = covarianceOf(weights, weights, gaps, options);
  const noise = options.postVariance === 'effects' ? centred(after) : before;
  const variancePost = longRunSum(noise, noise, options) / (noise.length * after.length);
  if (options.kernel === 'truncated' && Math.min(varianceFit, variancePost) < 0) {
    throw new InputError('The truncated kernel gives a negative variance here. Set "kernel" to "bartlett".', [
      { label: 'Use the Bartlett kernel', patch: { options: { kernel: 'bartlett' } } },
    ]);
  }
  return { estimate: mean(after), se: Math.sqrt(varianceFit + variancePost), varianceFit, variancePost };
}

export function warnOfVariance(
  { gaps, start, errors }: { gaps: Float64Array; start: number; errors: readonly (number | undefined)[] },
  notes: Notes,
): void {
  if (gaps.length > 2 * start) {
    notes.warn(
      'There are more periods after treatment than before it, so the counterfactual is a long extrapolation. Consider an earlier last period.',
    );
  }
  if (meanSquare(gaps.subarray(0, start)) === 0) {
    notes.warn(
      'The fit before treatment is perfect, so its error cannot be measured. Check that no donor repeats the treated unit.',
    );
  } else if (errors.includes(undefined)) {
    notes.warn(
      'The truncated kernel gives some coefficients a negative variance, so they have no standard error. Use the Bartlett kernel.',
    );
  }
}
