import { choice, either, integer, list, map, number, option, record, text } from '../../contract/options';
import type { Option, OptionValues } from '../../contract/options';
import { ruleLabels } from '../factors/factor-number';
import { effectLabels } from './effects';

export const rules = { ...ruleLabels, pa: 'Parallel analysis' } as const;
export type Rule = keyof typeof rules;

export const startsOption = option(integer({ min: 0, max: 1000 }), {
  label: 'Extra random starts',
  help: 'Searches again from this many random points, and keeps the best fit.',
  default: 0,
  advanced: true,
});

/** `least` is the fewest factors that the method takes. */
export const factorsOption = (least: number): Option<Rule | number> =>
  option(either({ 'By a rule': choice(rules), 'A number': integer({ min: least }) }), {
    label: 'Number of factors',
    help: 'Too few factors bias the slopes; too many only cost precision.',
    default: 'ic2',
  });

export const modelOptions = {
  effects: option(choice({ ...effectLabels, mean: 'Grand mean only' }), {
    label: 'Additive effects',
    help: 'Ordinary fixed effects, beside the factors.',
    default: 'twoway',
  }),
  maxFactors: option(integer({ min: 1 }), {
    label: 'Most factors',
    help: 'The largest number that the rules consider. Give it with a fixed number of factors to see what they would choose.',
    auto: 'From the size of the panel',
    advanced: true,
  }),
  unitTrend: option(integer({ min: 0, max: 2 }), {
    label: 'Unit trends',
    help: "The degree of each unit's own polynomial in time: 1 is linear, 2 quadratic. Needs unit effects.",
    default: 0,
    advanced: true,
  }),
};

const restriction = record({
  weights: option(map('term', number()), {
    label: 'Weights',
    help: 'The multiple of each coefficient.',
    required: true,
  }),
  value: option(number(), { label: 'Equals', help: 'The value of the weighted sum under the null.', default: 0 }),
});

export const testOptions = {
  test: option(list(text('term'), { minLength: 1 }), {
    label: 'Test jointly',
    help: 'The terms of a Wald test that all are zero.',
    auto: 'All terms',
    advanced: true,
  }),
  restrictions: option(list(restriction), {
    label: 'Linear restrictions',
    help: 'Weighted sums of coefficients, tested jointly against their values.',
    auto: 'None',
    advanced: true,
  }),
};

export type TestOptions = OptionValues<typeof testOptions>;
