import { choice, either, flag, integer, list, number, option, type OptionValues } from '../../../contract/options';
import { tauOption } from '../quantiles';

export const withLatent = { lowRank: [true] };

const penalty = either({
  'By BIC': choice({ auto: 'By BIC, around the noise level', paper: "By BIC, on the paper's grid" }),
  Fixed: number({ min: 0 }),
  'By BIC, from a list': list(number({ min: 0 }), { minLength: 1 }),
});

export const options = {
  tau: tauOption,
  nu1: option(penalty, {
    label: 'Covariate penalty ν₁',
    help: 'A larger one sets more coefficients to zero.',
    default: 'auto',
  }),
  nu2: option(penalty, {
    label: 'Rank penalty ν₂',
    help: 'A larger one leaves fewer latent factors.',
    default: 'auto',
    when: withLatent,
  }),
  intercept: option(flag(), {
    label: 'Intercept',
    help: 'An unpenalised constant. Without one, the level of the quantile uses up a factor and is shrunk.',
    default: false,
  }),
  standardize: option(flag(), {
    label: 'Standardize the covariates',
    help: 'Centre and scale each one, so that its coefficient is for one standard deviation.',
    default: false,
  }),
  lowRank: option(flag(), {
    label: 'Latent factors',
    help: 'Without them this is lasso quantile regression.',
    default: true,
  }),
  bicC1: option(number({ min: 0 }), {
    label: 'BIC charge for a covariate',
    help: "1 gives the ordinary BIC. The paper's value often drops every covariate in a small panel.",
    auto: 'Squared log of the rows',
  }),
  penaltyWeights: option(
    either({ 'By a rule': choice({ rms: 'Root mean square', equal: 'Equal' }), Listed: list(number({ min: 0 })) }),
    {
      label: 'Penalty weights',
      help: 'How heavily each coefficient is charged. List them in the order of the covariates; 0 leaves one unpenalised.',
      default: 'rms',
      advanced: true,
    },
  ),
  loss: option(choice({ quantile: 'Quantile', squared: 'Squared' }), {
    label: 'Loss',
    help: 'Squared loss fits the mean, as a benchmark, and needs fixed penalties.',
    default: 'quantile',
    advanced: true,
  }),
  nu1Multiple: option(number({ above: 0 }), {
    label: 'Multiple of ν₁',
    help: 'Fit at this multiple of the penalty chosen or given, to see what depends on it.',
    default: 1,
    advanced: true,
  }),
  nu2Multiple: option(number({ above: 0 }), {
    label: 'Multiple of ν₂',
    help: 'The same for the rank penalty.',
    default: 1,
    when: withLatent,
    advanced: true,
  }),
  tol: option(number({ above: 0, below: 1 }), {
    label: 'Tolerance',
    help: 'Stop when the objective is proved to be within this share of its minimum.',
    default: 1e-6,
    advanced: true,
  }),
  maxIter: option(integer({ min: 1 }), {
    label: 'Most iterations',
    help: 'For each fit.',
    default: 20000,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options>;
