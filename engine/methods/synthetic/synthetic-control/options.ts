import { choice, type commonOptions, flag, integer, option, type OptionValues } from '../../../contract/options';
import { designOptions, donorChecks, nullEffect, placeboFitLimit, placeboStarts, treatedUnits } from '../options';

const subsampled = { inference: ['subsampling'] };

export const options = {
  intercept: option(flag(), {
    label: 'Intercept',
    help: 'Lets the treated unit lie a constant above or below its donors.',
    default: false,
  }),
  sumToOne: option(flag(), {
    label: 'Weights add to one',
    help: "Turn off, with an intercept, for Li's modified method: it suits a unit on a steeper path than any donor.",
    default: true,
  }),
  trend: option(flag(), { label: 'Linear trend', help: 'Adds a free trend. It needs the intercept.', default: false }),
  ...designOptions,
  inference: option(choice({ subsampling: 'Subsampling', none: 'None' }), {
    label: 'Interval',
    help: 'Subsampling stays valid when weights sit at zero, where the bootstrap fails.',
    default: 'subsampling',
  }),
  subsampleSize: option(integer({ min: 2 }), {
    label: 'Subsample size',
    help: 'The pre-treatment periods drawn for each refit.',
    auto: 'Two thirds of them',
    when: subsampled,
    advanced: true,
  }),
  replications: option(integer({ min: 20, max: 1_000_000 }), {
    label: 'Subsamples',
    help: 'More give steadier interval ends.',
    default: 10_000,
    when: subsampled,
    advanced: true,
  }),
  postErrors: option(choice({ iid: 'Uncorrelated', ar1: 'First-order autoregressive' }), {
    label: 'Errors after treatment',
    help: 'Choose the autoregression when the serial-correlation test after treatment rejects.',
    default: 'iid',
    when: subsampled,
    advanced: true,
  }),
  null: nullEffect,
  ...donorChecks(true),
  placeboFitLimit,
  placeboStarts,
  covariateUse: option(choice({ regressors: 'As regressors', matching: 'To screen the donors' }), {
    label: 'Use covariates',
    help: "As regressors, the treated unit's own values enter the fit, so treatment must not affect them. Screening keeps the donors whose covariates move most like its own.",
    default: 'regressors',
    advanced: true,
  }),
  covariateTerms: option(
    choice({ linear: 'Linear', squares: 'With squares', quadratic: 'With squares and products' }),
    {
      label: 'Covariate terms',
      help: 'The terms that each covariate adds to the fit.',
      default: 'linear',
      when: { covariateUse: ['regressors'] },
      advanced: true,
    },
  ),
  treatedUnits,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;

/** The four combinations of intercept and constraint, by name. */
export const variants = [
  { id: 'original', label: 'Original (Abadie)', options: { intercept: false, sumToOne: true, trend: false } },
  { id: 'intercept', label: 'With an intercept (Li)', options: { intercept: true, sumToOne: true } },
  { id: 'modified', label: 'Modified (Li)', options: { intercept: true, sumToOne: false } },
  {
    id: 'modifiedNoIntercept',
    label: 'Modified, no intercept',
    options: { intercept: false, sumToOne: false, trend: false },
  },
];
