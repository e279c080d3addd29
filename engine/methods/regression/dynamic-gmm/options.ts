import {
  choice,
  type commonOptions,
  flag,
  integer,
  list,
  map,
  option,
  type OptionValues,
} from '../../../contract/options';

export const options = {
  estimator: option(choice({ difference: 'Difference (Arellano-Bond)', system: 'System (Blundell-Bond)' }), {
    label: 'Estimator',
    help: 'System GMM adds the equation in levels. It is more precise for persistent series, but assumes more.',
    default: 'difference',
  }),
  lags: option(integer({ min: 1 }), {
    label: 'Lags of the outcome',
    help: 'How many enter as regressors.',
    default: 1,
  }),
  covariateLags: option(map('term', list(integer({ min: 0 }), { minLength: 1 })), {
    label: 'Lags of the regressors',
    help: 'For each regressor, the lags that enter: 0 and 1 mean its current and previous values.',
    auto: 'Current values',
  }),
  timeEffects: option(flag(), {
    label: 'Period effects',
    help: 'Adds a dummy for each period, against shocks common to all units.',
    default: true,
  }),
  maxLag: option(integer({ min: 1 }), {
    label: 'Deepest instrument lag',
    help: 'Counted back from the current period. A limit keeps the instruments few.',
    auto: 'All',
  }),
  collapse: option(flag(), {
    label: 'Collapse the instruments',
    help: 'One instrument for each lag, and not for each lag and period.',
    default: false,
  }),
  steps: option(integer({ min: 1, max: 2 }), {
    label: 'Steps',
    help: 'The second step weights the moments by their estimated covariance.',
    default: 2,
    advanced: true,
  }),
  vcov: option(choice({ robust: 'Robust (Windmeijer after two steps)', classical: 'Classical' }), {
    label: 'Standard errors',
    help: 'Uncorrected two-step errors are far too small.',
    default: 'robust',
    advanced: true,
  }),
  instrumentLags: option(map('term', list(integer({ min: 0 }), { minLength: 2, maxLength: 2 })), {
    label: 'Instrument lags by column',
    help: 'The first and last lag of a column that serve as instruments.',
    auto: 'From 2; from 1 if predetermined',
    advanced: true,
  }),
  exogenousMoments: option(
    choice({ joint: 'One for both equations (xtabond2)', separate: 'One for each equation (plm)' }),
    {
      label: 'Instruments from exogenous covariates',
      help: 'Whether each covariate gives one moment or two.',
      default: 'joint',
      when: { estimator: ['system'] },
      advanced: true,
    },
  ),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
