import {
  choice,
  type commonOptions,
  either,
  list,
  number,
  option,
  type OptionValues,
  period,
  record,
  text,
} from '../../../contract/options';
import { designOptions, donorChecks, placeboFitLimit, placeboStarts } from '../options';

const periodSet = either({
  'A range': record({
    from: option(period(), { label: 'From', help: 'The first period.', required: true }),
    to: option(period(), { label: 'To', help: 'The last period.', required: true }),
  }),
  'Chosen periods': list(period(), { minLength: 1 }),
});

const summaries = choice({ mean: 'Mean', median: 'Median', min: 'Minimum', max: 'Maximum' });
const everyEarlier = 'All pre-treatment periods';

const ruleLabels = {
  nested: 'Best fit to the outcome (nested)',
  regression: 'From regressions',
  equal: 'Equal',
};

export const options = {
  predictorPeriods: option(periodSet, {
    label: 'Predictor periods',
    help: 'The pre-treatment periods over which each predictor is summarised. Empty cells are skipped.',
    auto: everyEarlier,
  }),
  summary: option(summaries, {
    label: 'Summary',
    help: "How a predictor's periods become one number.",
    default: 'mean',
    advanced: true,
  }),
  specialPredictors: option(
    list(
      record({
        column: option(text('column'), { label: 'Column', help: 'It may be the outcome.', required: true }),
        periods: option(periodSet, { label: 'Periods', help: 'The periods to summarise.', auto: everyEarlier }),
        summary: option(summaries, { label: 'Summary', help: 'How they become one number.', default: 'mean' }),
        name: option(text(), {
          label: 'Name',
          help: 'Shown in the tables.',
          auto: 'Column and periods',
          advanced: true,
        }),
      }),
    ),
    {
      label: 'Special predictors',
      help: 'Predictors with periods of their own, such as the outcome in chosen years.',
      auto: 'None',
    },
  ),
  v: option(either({ 'A rule': choice(ruleLabels), 'Given numbers': list(number(), { minLength: 1 }) }), {
    label: 'Predictor weights V',
    help: "R's Synth searches for the best fit; Stata's synth uses regressions. Given numbers follow the predictors' order, special ones last.",
    default: 'nested',
  }),
  search: option(choice({ global: 'Global', local: 'Local, as Synth' }), {
    label: 'Search',
    help: 'The fit has many local minima. The local search uses only the two starts that Synth does.',
    default: 'global',
    when: { v: ['nested'] },
  }),
  fitPeriods: option(periodSet, {
    label: 'Fit periods',
    help: 'The pre-treatment periods on which the predictor weights are judged.',
    auto: everyEarlier,
    advanced: true,
  }),
  ...designOptions,
  ...donorChecks(true),
  placeboPool: option(choice({ donors: 'The other donors', all: 'The treated unit too' }), {
    label: 'Pool of each placebo',
    help: 'The 2010 paper lets the treated unit serve as a donor, which carries its effect into the placebos.',
    default: 'donors',
    when: { placeboInSpace: [true] },
    advanced: true,
  }),
  placeboFitLimit,
  placeboStarts,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
export type PeriodSet = Options['predictorPeriods'];
