import { choice, either, flag, integer, number, option, type OptionValues } from '../../../contract/options';
import { startsOption } from '../options';

const whenTesting = { when: { factors: ['mtlr'] }, advanced: true };

export const options = {
  factors: option(
    either({ 'By testing': choice({ mtlr: 'Sequential likelihood ratio tests' }), 'A number': integer({ min: 0 }) }),
    {
      label: 'Number of factors',
      help: 'At most the number of periods less 3. The tests stop at the first number that is not rejected.',
      default: 'mtlr',
    },
  ),
  timeEffects: option(flag(), { label: 'Time effects', help: 'Gives each period its own intercept.', default: true }),
  vcov: option(choice({ sandwich: 'Robust (sandwich)', hessian: 'Normal errors (Hessian)' }), {
    label: 'Standard errors',
    help: 'The sandwich stays valid when the errors or the loadings are not normal.',
    default: 'sandwich',
  }),
  initial: option(choice({ full: 'Every change in the covariates', mean: 'Their time means' }), {
    label: 'First change depends on',
    help: "What the outcome's first change is projected on. Time means need fewer units, but are only approximate.",
    default: 'full',
    advanced: true,
  }),
  stationary: option(flag(), {
    label: 'Stationary start',
    help: 'Assumes that the process began long before the sample, so that ω = 2 / (1 + γ). Not with covariates.',
    default: false,
    advanced: true,
  }),
  mtlrP: option(number({ above: 0, below: 1 }), {
    label: 'Nominal level of the tests',
    help: 'p in the level of each test, κp / ((T − 2) N^δ).',
    default: 0.05,
    ...whenTesting,
  }),
  mtlrKappa: option(number({ above: 0 }), {
    label: 'Level multiplier',
    help: 'κ in the level of each test. Larger values find more factors.',
    default: 50,
    ...whenTesting,
  }),
  mtlrDelta: option(number({ min: 0 }), {
    label: 'Level decay',
    help: 'δ: how fast the level of each test falls with the number of units.',
    default: 1,
    ...whenTesting,
  }),
  starts: startsOption,
};

export type ShortOptions = OptionValues<typeof options> & { readonly level: number };
