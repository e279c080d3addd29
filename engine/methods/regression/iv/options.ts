import { choice, type commonOptions, list, number, option, type OptionValues } from '../../../contract/options';
import { basicVariances, fixedDfLabels, testsOption, varianceOptions } from '../declarations';

export const options = {
  vcov: option(choice(basicVariances), {
    label: 'Standard errors',
    help: 'Used in every stage and every test.',
    auto: 'CR1S with clusters, else HC1',
  }),
  null: option(list(number(), { minLength: 1 }), {
    label: 'Value for the Anderson-Rubin test',
    help: 'The effect under the null: one value for all the endogenous regressors, or one for each.',
    default: [0],
    advanced: true,
  }),
  df: option(choice(fixedDfLabels), {
    label: 'Degrees of freedom',
    help: 'For p-values and intervals.',
    auto: 'To suit the standard errors',
    advanced: true,
  }),
  fixedEffectsDf: varianceOptions.fixedEffectsDf,
  singletons: varianceOptions.singletons,
  tests: testsOption,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
