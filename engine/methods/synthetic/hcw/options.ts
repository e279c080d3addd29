import {
  choice,
  type commonOptions,
  flag,
  integer,
  number,
  option,
  type OptionValues,
} from '../../../contract/options';
import { designOptions, donorChecks, placeboStarts, treatedUnits } from '../options';
import { varianceOptions } from '../prediction';

export const selectionLabels = {
  lasso: 'Lasso',
  aicc: 'Best subset by AICc',
  aic: 'Best subset by AIC',
  bic: 'Best subset by BIC',
  none: 'All donors',
};

const lasso = { selection: ['lasso'] };

export const options = {
  selection: option(choice(selectionLabels), {
    label: 'Donor selection',
    help: 'The lasso copes with any number of donors. Best subsets are exact, and slow beyond about 40 donors; AICc is the usual choice in the literature.',
    default: 'lasso',
  }),
  lambda: option(number({ min: 0 }), {
    label: 'Lasso penalty',
    help: "Multiplies the sum of absolute coefficients, beside the residual sum of squares. It is glmnet's times twice the number of periods.",
    auto: 'By leave-one-out',
    when: lasso,
    advanced: true,
  }),
  standardize: option(flag(), {
    label: 'Standardise donors',
    help: 'Penalises each donor per standard deviation, so that its units do not matter.',
    default: true,
    when: lasso,
    advanced: true,
  }),
  refit: option(flag(), {
    label: 'Refit by least squares',
    help: 'Removes the shrinkage from the donors that the lasso keeps. It often predicts worse.',
    default: false,
    when: lasso,
  }),
  maxDonors: option(integer({ min: 1 }), {
    label: 'Largest subset',
    help: 'A smaller limit makes the search faster.',
    auto: 'Pre-treatment periods less 4',
    when: { selection: ['aicc', 'aic', 'bic'] },
  }),
  trend: option(flag(), {
    label: 'Linear trend',
    help: 'Added after selection, and fitted with the donors by least squares.',
    default: false,
  }),
  ...varianceOptions,
  evaluateAt: option(choice({ post: 'Where the donors are after treatment', pre: 'Where they were before' }), {
    label: "Read the fit's error",
    help: 'The paper uses the earlier means, which ignores how far the donors drift afterwards.',
    default: 'post',
    advanced: true,
  }),
  ...designOptions,
  ...donorChecks(false),
  placeboStarts,
  treatedUnits,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
