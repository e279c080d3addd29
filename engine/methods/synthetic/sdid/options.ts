import {
  choice,
  type commonOptions,
  either,
  flag,
  integer,
  number,
  option,
  type OptionValues,
} from '../../../contract/options';
import { designOptions } from '../options';

export const estimatorLabels = {
  sdid: 'Synthetic difference-in-differences',
  sc: 'Synthetic control',
  did: 'Difference-in-differences',
  difp: 'Synthetic control with an intercept',
};

export const inferenceLabels = {
  placebo: 'Placebo',
  bootstrap: 'Bootstrap',
  jackknife: 'Jackknife over units',
  cellJackknife: 'Jackknife over cells',
  blockJackknife: 'Jackknife over blocks of periods',
};

const published = { version: ['2021'] };
const draft = { version: ['2019'] };
const resampled = { inference: ['auto', 'placebo', 'bootstrap'] };
const tuned = { ...draft, weighting: ['kernel', 'threshold', 'nearest', 'normBound'] };

export const options = {
  estimator: option(choice(estimatorLabels), {
    label: 'Estimator',
    help: 'Synthetic DiD weights both controls and periods; the others fix one set of weights or both.',
    default: 'sdid',
  }),
  inference: option(choice({ auto: 'Automatic', ...inferenceLabels, none: 'None' }), {
    label: 'Inference',
    help:
      'Automatic uses placebos with one treated unit or cluster, and the bootstrap otherwise. ' +
      'The cell jackknife assumes independent errors; the block one allows short-range correlation.',
    default: 'auto',
  }),
  replications: option(integer({ min: 2, max: 1_000_000 }), {
    label: 'Replications',
    help: 'When there are no more placebo assignments than this, each is used exactly once.',
    default: 200,
    when: resampled,
  }),
  blockLength: option(integer({ min: 1 }), {
    label: 'Periods in a block',
    help: 'Errors further apart than this are taken to be unrelated.',
    default: 3,
    when: { inference: ['blockJackknife'] },
  }),
  ...designOptions,
  placeboInTime: option(flag(), {
    label: 'Placebo in time',
    help: 'Refit on the pre-treatment periods alone, with a pretended start. An effect found there is a bad sign.',
    default: false,
  }),
  validationPeriods: option(integer({ min: 0 }), {
    label: 'Validation periods',
    help: "Predict each unit's last so many pre-treatment periods, one step ahead, to compare three estimators.",
    default: 0,
    advanced: true,
  }),
  covariateMethod: option(
    choice({
      projected: 'Remove them first (Kranz)',
      optimized: 'Estimate them with the weights',
      regression: 'Add them to the weighted regression',
    }),
    {
      label: 'Covariate adjustment',
      help: 'Covariates adjust the outcome; they do not steer the weights, and must vary over time.',
      default: 'projected',
      advanced: true,
    },
  ),
  projectOn: option(choice({ never: 'Never-treated units', notYet: 'All untreated cells' }), {
    label: 'Estimate the slopes on',
    help: 'The cells in the two-way regression that gives the covariate slopes.',
    default: 'never',
    when: { covariateMethod: ['projected'] },
    advanced: true,
  }),
  standardize: option(flag(), {
    label: 'Standardise covariates',
    help: "Stata's sdid does; R's synthdid does not, and can then diverge.",
    default: true,
    when: { covariateMethod: ['optimized'] },
    advanced: true,
  }),
  solver: option(choice({ exact: 'Exact optimum', synthdid: "The packages' iteration" }), {
    label: 'Solver',
    help: 'The iteration of synthdid and Stata stops short of the optimum. Choose it to reproduce their digits.',
    default: 'exact',
    when: published,
    advanced: true,
  }),
  resamplePenalty: option(choice({ recomputed: 'Recomputed (Stata)', fixed: 'Fixed (R)' }), {
    label: 'Penalty in each draw',
    help: 'Whether a placebo or bootstrap draw measures its own noise level or keeps that of the full sample.',
    default: 'recomputed',
    when: resampled,
    advanced: true,
  }),
  etaUnit: option(number({ min: 0 }), {
    label: 'Unit weight penalty',
    help: 'In multiples of the noise level. Larger values spread the weight over more controls.',
    auto: 'Fourth root of the treated cells; 1e-6 for synthetic control',
    when: published,
    advanced: true,
  }),
  etaTime: option(number({ min: 0 }), {
    label: 'Time weight penalty',
    help: 'In multiples of the noise level. The default only breaks ties.',
    default: 1e-6,
    when: published,
    advanced: true,
  }),
  version: option(
    choice({ 2021: 'Published (2021)', 2019: 'Working paper (2019)' } as Record<'2021' | '2019', string>),
    {
      label: 'Version',
      help: 'The working paper is another estimator: its unit weights have no intercept and its penalties differ.',
      default: '2021',
      advanced: true,
    },
  ),
  zeta: option(
    either({
      'From the data': choice({ differences: 'Variance of first differences', variance: 'Variance of the outcome' }),
      'A number': number({ min: 0 }),
    }),
    {
      label: 'Penalty ζ',
      help: 'The ridge penalty of both sets of weights.',
      default: 'differences',
      when: draft,
      advanced: true,
    },
  ),
  timeIntercept: option(flag(), {
    label: 'Intercept for time weights',
    help: 'Lets the weighted pre-treatment periods differ from the later ones by a constant.',
    default: true,
    when: draft,
    advanced: true,
  }),
  weighting: option(
    choice({
      ridge: 'Ridge least squares',
      kernel: 'Kernel',
      threshold: 'Equal within a distance',
      nearest: 'Nearest neighbours',
      normBound: 'Least squares with bounded norm',
    }),
    {
      label: 'Weighting',
      help: 'How closeness to the target becomes a weight.',
      default: 'ridge',
      when: draft,
      advanced: true,
    },
  ),
  unitTuning: option(number({ above: 0 }), {
    label: 'Tuning for units',
    help: 'The bandwidth, the largest mean squared distance, the number of neighbours, or the bound on the norm.',
    when: tuned,
    advanced: true,
  }),
  timeTuning: option(number({ above: 0 }), {
    label: 'Tuning for periods',
    help: 'The same, for the time weights.',
    when: tuned,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
export type Estimator = Options['estimator'];
