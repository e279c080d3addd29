import { choice, either, flag, integer, list, number, option, type OptionValues } from '../../../contract/options';
import { factorsOption, modelOptions, startsOption, testOptions } from '../options';

const corrected = { when: { estimator: ['ls', 'post-nuclear'] } };

export const options = {
  factors: factorsOption(0),
  ...modelOptions,
  lags: option(integer({ min: 0, max: 100 }), {
    label: 'Lags of the outcome',
    help: 'Adds this many lagged outcomes as regressors, with persistence and long-run effects.',
    default: 0,
  }),
  estimator: option(
    choice({
      ls: 'Least squares',
      nuclear: 'Nuclear norm',
      'post-nuclear': 'Nuclear norm, then regressions',
      iv: 'Instrumental variables',
    }),
    {
      label: 'Estimator',
      help: 'Least squares is the usual choice. Instrumental variables needs endogenous regressors and instruments.',
      default: 'ls',
    },
  ),
  biasCorrection: option(list(choice({ feedback: 'Feedback', unit: 'Variance by unit', time: 'Variance by period' })), {
    label: 'Bias corrections',
    help: 'Feedback is the bias from lagged outcomes and other predetermined regressors. The other two come from unequal error variances.',
    auto: 'Unit and period; feedback too with lags',
    ...corrected,
  }),
  vcov: option(choice({ robust: 'Robust', cluster: 'Clustered', iid: 'Classical' }), {
    label: 'Standard errors',
    help: 'Clustered errors use the cluster column, or else the unit.',
    default: 'robust',
  }),
  bandwidth: option(integer({ min: 0 }), {
    label: 'Feedback bandwidth',
    help: 'For how many periods a shock is taken to feed back into the regressors.',
    auto: 'From the number of periods',
    advanced: true,
    ...corrected,
  }),
  serialBandwidth: option(integer({ min: 0 }), {
    label: 'Serial correlation lags',
    help: 'Lets the period correction allow for errors correlated over this many periods. Not with feedback.',
    default: 0,
    advanced: true,
    ...corrected,
  }),
  biasWeights: option(choice({ local: 'By unit and period', pooled: 'Pooled' }), {
    label: 'Correction weights',
    help: "The paper weights each cell by its own unit and period; the authors' package pools them. They agree on a balanced panel.",
    default: 'local',
    advanced: true,
    ...corrected,
  }),
  additive: option(choice({ joint: 'With the factors', projected: 'Once, beforehand' }), {
    label: 'Estimate additive effects',
    help: 'Removing them once, as the paper does, leaves their feedback bias uncorrected.',
    default: 'joint',
    advanced: true,
  }),
  completion: option(
    choice({
      auto: 'Exact, or EM if that fails',
      exact: 'Exact minimum',
      em: 'EM imputation',
      soft: 'Soft imputation',
    }),
    {
      label: 'Missing cells',
      help: 'How the factors are found when the panel has holes.',
      default: 'auto',
      advanced: true,
    },
  ),
  nu: option(
    either({ 'By a rule': choice({ 'plug-in': 'Plug-in', cv: 'Cross-validation' }), 'A number': number({ above: 0 }) }),
    {
      label: 'Shrinkage',
      help: 'By how much soft imputation lowers the singular values.',
      default: 'plug-in',
      when: { completion: ['soft'] },
      advanced: true,
    },
  ),
  postSteps: option(integer({ min: 1, max: 1000 }), {
    label: 'Regression steps',
    help: 'How many times the slopes are updated from the nuclear-norm estimate.',
    default: 5,
    when: { estimator: ['post-nuclear'] },
    advanced: true,
  }),
  smallSample: option(flag(), {
    label: 'Small-sample factor',
    help: 'Scales the covariance by n / df, or by G / (G − 1) for G clusters.',
    default: true,
    advanced: true,
  }),
  updateVcov: option(flag(), {
    label: 'Refit before standard errors',
    help: 'Takes the residuals and factors for the covariance at the corrected slopes.',
    default: true,
    advanced: true,
    ...corrected,
  }),
  starts: { ...startsOption, when: { estimator: ['ls'] } },
  horizon: option(integer({ min: 1, max: 500 }), {
    label: 'Response horizon',
    help: 'With lags: for how many periods the response to a permanent change is traced.',
    default: 30,
    advanced: true,
  }),
  ...testOptions,
  sensitivity: option(flag(), {
    label: 'Tabulate sensitivity',
    help: 'Adds the estimates for every number of factors and for feedback bandwidths 1 to 8.',
    default: false,
    advanced: true,
  }),
};

export type IfeOptions = OptionValues<typeof options> & { readonly level: number };
