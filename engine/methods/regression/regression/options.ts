import { type commonOptions, flag, number, option, type OptionValues, text } from '../../../contract/options';
import { bootstrapOptions, testsOption, varianceOptions } from '../declarations';

export const options = {
  ...varianceOptions,
  compare: option(flag(), {
    label: 'Compare standard errors',
    help: 'Shows the term of interest under every kind of standard error that applies.',
    default: false,
  }),
  ...bootstrapOptions,
  null: option(number(), {
    label: 'Value under the null',
    help: 'The value of the term of interest that the bootstrap tests.',
    default: 0,
    when: { bootstrap: ['wild'] },
    advanced: true,
  }),
  focus: option(text('term'), {
    label: 'Term of interest',
    help: 'The coefficient that the comparison, the bootstrap and the table of clusters are about.',
    auto: 'The treatment, or else the first covariate',
    advanced: true,
  }),
  tests: testsOption,
  randomEffects: option(flag(), {
    label: 'Random cluster intercepts',
    help: 'Generalised least squares, with the intercepts’ variance by REML. The fixed effects must cross the clusters.',
    default: false,
    advanced: true,
  }),
  hausman: option(flag(), {
    label: 'Hausman test',
    help: 'A cluster-robust test of random against fixed cluster effects.',
    default: false,
    when: { randomEffects: [true] },
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
