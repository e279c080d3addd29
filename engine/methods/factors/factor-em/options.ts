import { choice, either, integer, number, option, type OptionValues, period, text } from '../../../contract/options';
import { ruleLabels } from '../factor-number';

const { bic3: _bic3, ...spectralRules } = ruleLabels;

export const selectorLabels = {
  cv: 'Cross-validation',
  cvInitial: 'Cross-validation, initial estimator',
  ...spectralRules,
};

export type Selector = keyof typeof selectorLabels;

export const options = {
  factors: option(either({ 'By a rule': choice(selectorLabels), Fixed: integer({ min: 0 }) }), {
    label: 'Number of factors',
    help: 'A number, or the rule that chooses it. Every rule is reported beside it.',
    default: 'cv',
  }),
  maxFactors: option(integer({ min: 1 }), {
    label: 'Most factors',
    help: 'The largest number that the rules consider.',
    auto: '8, or what fits',
  }),
  standardize: option(choice({ scale: 'Centre and scale', center: 'Centre only', none: 'Leave as they are' }), {
    label: 'Standardize the series',
    help: 'Without scaling, the series with the widest spread decide the factors.',
    default: 'scale',
  }),
  outlierIqr: option(number({ above: 0 }), {
    label: 'Outlier limit',
    help: "A value this many interquartile ranges from its series' median is treated as missing. The paper uses 10.",
    auto: 'Keep all values',
  }),
  se: option(choice({ robust: 'Robust to correlated series', standard: 'Independent series' }), {
    label: 'Standard errors',
    help: "Whether the series' own noise may be correlated with that of a few others.",
    default: 'robust',
  }),
  forecastUnit: option(text('unit'), {
    label: 'Series to forecast',
    help: 'Forecast this complete series from its own past and the first factor.',
    auto: 'None',
  }),
  horizon: option(integer({ min: 1 }), {
    label: 'Forecast horizon',
    help: "The forecast is of the series' mean over this many coming periods.",
    default: 1,
    advanced: true,
  }),
  forecastFrom: option(period(), {
    label: 'First forecast origin',
    help: 'Replay the forecast from each period since this one, and report its mean squared error.',
    auto: 'No replay',
    advanced: true,
  }),
  shownUnit: option(text('unit'), {
    label: 'Series to plot',
    help: 'The series drawn with its fit and its imputed values.',
    auto: 'The one with most gaps',
    advanced: true,
  }),
  iterations: option(
    either({
      'By a rule': choice({ converge: 'Until converged', paper: "The paper's few steps" }),
      Fixed: integer({ min: 0 }),
    }),
    {
      label: 'EM steps',
      help: 'How often the missing cells are refilled. 0 gives the initial estimator.',
      default: 'converge',
      advanced: true,
    },
  ),
  tolerance: option(number({ above: 0, below: 1 }), {
    label: 'Tolerance',
    help: 'Stop when a step changes the common component by less than this share of its size.',
    default: 1e-8,
    when: { iterations: ['converge'] },
    advanced: true,
  }),
  maxIterations: option(integer({ min: 1 }), {
    label: 'Most steps',
    help: 'Give up, with a warning, after this many.',
    default: 5000,
    when: { iterations: ['converge'] },
    advanced: true,
  }),
  threshold: option(number({ min: 0 }), {
    label: 'Covariance threshold',
    help: 'Higher values set more covariances between series to zero. It is raised until the matrix is valid.',
    default: 1,
    when: { se: ['robust'] },
    advanced: true,
  }),
  lags: option(integer({ min: 0 }), {
    label: 'Serial-correlation lags',
    help: "Bartlett lags in the loadings' standard errors.",
    default: 0,
    advanced: true,
  }),
  trainShare: option(number({ above: 0, below: 1 }), {
    label: 'Training share',
    help: 'The share of cells that a cross-validation draw keeps.',
    default: 0.9,
    advanced: true,
  }),
  cvDraws: option(integer({ min: 1 }), {
    label: 'Draws a round',
    help: 'A round of cross-validation averages this many random splits and casts one vote.',
    default: 5,
    advanced: true,
  }),
  cvRounds: option(integer({ min: 1 }), {
    label: 'Rounds',
    help: 'The number of factors with most votes wins.',
    default: 10,
    advanced: true,
  }),
  criteriaBasis: option(
    choice({ paper: "The paper's", rescaled: 'Zero-filled and rescaled', completed: 'Completed by EM' }),
    {
      label: 'Basis of the other rules',
      help: 'The panel from which the information criteria and eigenvalue rules are computed.',
      default: 'paper',
      advanced: true,
    },
  ),
};

export type Options = OptionValues<typeof options> & { readonly level: number };
