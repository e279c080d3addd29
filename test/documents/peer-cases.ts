import type { Spec } from '../../engine';

/** A method's worked example with some changes, and the values that its R script must give. */
interface PeerCase extends Pick<Spec, 'method' | 'options' | 'columns'> {
  values: string[];
  /** Where in R to look, if `result` also holds residuals, one of which could match by chance. */
  part?: string;
  /** Relative. */
  tolerance?: number;
}

const effect = ['effect/ATT/estimate', 'effect/ATT/se'];
const slope = (term: string) => [`coefficients/${term}/estimate`, `coefficients/${term}/se`];
const event = ['event/1/estimate', 'event/1/se', 'event/-2/estimate'];

export const peerCases: PeerCase[] = [
  { method: 'csdid', values: effect.slice(0, 1) },
  {
    method: 'csdid',
    options: { inference: 'analytic', control: 'notYet', aggregate: 'event', maxEvent: 2 },
    values: effect,
  },
  {
    method: 'csdid',
    options: { inference: 'analytic', sample: 'crossSections', estimator: 'reg' },
    columns: { cluster: '' },
    values: effect,
  },
  { method: 'csdid', options: { inference: 'jackknife' }, values: effect },
  ...['drImproved', 'dr', 'ipw', 'ipwRaw', 'reg'].map((estimator) => ({
    method: 'drdid',
    options: { estimator },
    values: effect,
    tolerance: 1e-5,
  })),
  { method: 'event-study', options: { vcov: 'CR1S' }, values: event },
  { method: 'event-study', options: { vcov: 'CR1S', estimator: 'twfe', window: [-3, 2] }, values: event },
  {
    method: 'event-study',
    options: { vcov: 'CR1S', estimator: 'twfe', window: [-3, 2], endpoints: 'trim' },
    values: event,
  },
  {
    method: 'rolling-did',
    options: { inference: 'collapsed' },
    columns: { covariates: [], cluster: '' },
    values: effect,
  },
  ...['sdid', 'sc', 'did', 'difp'].map((estimator) => ({
    method: 'sdid',
    options: { estimator, solver: 'synthdid', replications: 2 },
    values: effect.slice(0, 1),
  })),
  { method: 'honest-did', options: { m: [1] }, values: ['sensitivity/1/upper'], tolerance: 0.02 },
  { method: 'iv', values: slope('log_price') },
  ...['pooled', 'between', 'within', 'firstDifference', 'random', 'mundlak'].map((model) => ({
    method: 'panel-regression',
    options: { model, vcov: 'iid' },
    values: slope('union'),
  })),
  ...['pooled', 'within', 'random'].map((model) => ({
    method: 'panel-regression',
    options: { model, timeEffects: true },
    values: slope('union'),
  })),
  { method: 'dynamic-gmm', options: { estimator: 'difference' }, values: slope('log_wage'), part: 'coef(result)' },
  // plm's system estimator has other instruments for a predetermined column, as the script says.
  ...[{}, { collapse: true, covariateLags: { log_wage: [0, 1] } }].map((options) => ({
    method: 'dynamic-gmm',
    options: { estimator: 'system', exogenousMoments: 'separate', ...options },
    columns: { predetermined: [], endogenous: ['log_wage'] },
    values: slope('log_wage'),
    part: 'coef(result)',
  })),
  { method: 'sc-ttest', options: { firstPeriod: 1995, placeboStarts: null }, values: effect, tolerance: 1e-4 },
  ...[true, false].map((flag) => ({
    method: 'synthetic-control',
    options: { intercept: flag, sumToOne: flag },
    values: effect.slice(0, 1),
    tolerance: 1e-4,
  })),
  { method: 'hcw', options: { selection: 'aicc', maxDonors: 4 }, values: effect.slice(0, 1) },
  { method: 'classic-synth', options: { v: 'equal' }, values: effect.slice(0, 1), tolerance: 0.05 },
  ...['gsynth', 'ife', 'mc'].map((estimator) => ({
    method: 'generalized-synth',
    options: { estimator, inference: 'none' },
    values: effect.slice(0, 1),
    tolerance: 1e-3,
  })),
  {
    method: 'ife',
    options: { additive: 'projected', biasWeights: 'pooled', completion: 'em' },
    values: slope('openness'),
    part: 'result$coefmat["openness", 1:2]',
    tolerance: 0.02,
  },
  { method: 'nonlinear-ife', options: { ridge: 0 }, values: ['secondStep/exchange_rate/estimate'], tolerance: 5e-3 },
  { method: 'factor-em', values: ['scalars/mse'], tolerance: 1e-4 },
  { method: 'quantile-factors', options: { tau: 0.5 }, values: ['scalars/objective'], tolerance: 2e-3 },
];
