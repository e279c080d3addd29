import { choice, either, flag, integer, number, option, type OptionValues } from '../../../contract/options';
import { effectLabels } from '../effects';

const forQuantiles = { when: { family: ['quantile'] } };
const forMixed = { when: { family: ['mixedLogit'] } };

export const options = {
  family: option(
    choice({
      logit: 'Logit',
      probit: 'Probit',
      poisson: 'Poisson',
      linear: 'Linear',
      quantile: 'Smoothed quantile',
      mixedLogit: 'Random-coefficient logit',
    }),
    {
      label: 'Model',
      help: 'The logits and the probit need a 0/1 outcome, and Poisson one that is not negative.',
      default: 'logit',
    },
  ),
  quantile: option(number({ above: 0, below: 1 }), {
    label: 'Quantile',
    help: 'Which quantile of the outcome is modelled.',
    default: 0.5,
    ...forQuantiles,
  }),
  factors: option(
    either({
      'By a rule': choice({ threshold: 'Singular value threshold', ratio: 'Singular value ratio' }),
      'A number': integer({ min: 0 }),
    }),
    {
      label: 'Number of factors',
      help: 'Both rules read the first step. Zero fits the ordinary model.',
      default: 'threshold',
    },
  ),
  effects: option(choice(effectLabels), {
    label: 'Additive effects',
    help: 'Ordinary fixed effects, which are not penalised.',
    default: 'none',
  }),
  intercept: option(flag(), {
    label: 'Intercept',
    help: 'Without an intercept or effects, a level in the index uses up one factor.',
    default: false,
    when: { effects: ['none'] },
  }),
  biasCorrection: option(choice({ analytical: 'Analytical', jackknife: 'Half-panel jackknife', none: 'None' }), {
    label: 'Bias correction',
    help: 'Estimating many loadings and factors biases the slopes, often by more than their standard errors.',
    auto: 'Analytical; the jackknife for quantiles',
  }),
  vcov: option(choice({ model: 'From the model', robust: 'Robust', cluster: 'Clustered by unit' }), {
    label: 'Standard errors',
    help: 'Errors from the model assume that its distribution is right.',
    auto: 'From the model; robust for quantiles',
  }),
  lags: option(integer({ min: 0 }), {
    label: 'Feedback bandwidth',
    help: 'For the analytical correction. Use 1 to 4 when a covariate is a lagged outcome.',
    default: 0,
    advanced: true,
  }),
  information: option(choice({ expected: 'Expected', observed: 'Observed' }), {
    label: 'Information',
    help: "The curvature behind standard errors and the correction. The paper's is the observed one.",
    default: 'expected',
    when: { family: ['logit', 'probit', 'poisson'] },
    advanced: true,
  }),
  penalty: option(either({ 'By search': choice({ ic: 'Information criterion' }), 'A number': number({ above: 0 }) }), {
    label: 'Penalty',
    help: "The weight on the first step's nuclear norm. Smaller values allow more factors.",
    default: 'ic',
    advanced: true,
  }),
  rankPenalty: option(
    either({
      'By a rule': choice({ design1: 'Heavier (Design 1)', design2: 'Lighter (Design 2)' }),
      'A number': number({ min: 0 }),
    }),
    {
      label: 'Cost of a factor',
      help: 'What each factor adds to the information criterion.',
      auto: 'Heavier; lighter for random coefficients',
      when: { penalty: ['ic'] },
      advanced: true,
    },
  ),
  maxFactors: option(integer({ min: 1 }), {
    label: 'Most factors',
    help: 'The largest number that is considered.',
    default: 8,
    advanced: true,
  }),
  ridge: option(either({ Automatic: choice({ auto: 'Only if needed' }), 'A number': number({ min: 0 }) }), {
    label: 'Ridge',
    help: 'Keeps loadings and factors finite when a unit or period can be fitted perfectly.',
    default: 'auto',
    advanced: true,
  }),
  bandwidth: option(number({ above: 0 }), {
    label: 'Smoothing bandwidth',
    help: 'In the units of the outcome.',
    auto: 'From the noise and the size of the panel',
    advanced: true,
    ...forQuantiles,
  }),
  smoothing: option(choice({ convolution: 'Convolution', paper: 'As in the paper' }), {
    label: 'Smoothing',
    help: "Convolution keeps the loss convex; the paper's smoothing does not.",
    default: 'convolution',
    advanced: true,
    ...forQuantiles,
  }),
  randomCovariance: option(choice({ full: 'Correlated', diagonal: 'Independent' }), {
    label: 'Random coefficients are',
    help: 'Whether their covariances are estimated or held at zero.',
    default: 'full',
    ...forMixed,
  }),
  nodes: option(integer({ min: 2, max: 500 }), {
    label: 'Quadrature nodes',
    help: 'Gauss-Hermite points of the integral.',
    default: 64,
    advanced: true,
    ...forMixed,
  }),
  tolerance: option(number({ above: 0, below: 1 }), {
    label: 'Tolerance',
    help: 'The relative change at which each step stops.',
    default: 1e-7,
    advanced: true,
  }),
  maxIterations: option(integer({ min: 1 }), {
    label: 'Most iterations',
    help: 'The limit for each step.',
    default: 10000,
    advanced: true,
  }),
};

export type NonlinearOptions = OptionValues<typeof options> & { readonly level: number };
