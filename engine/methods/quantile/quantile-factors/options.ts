import {
  choice,
  either,
  flag,
  integer,
  number,
  option,
  type OptionValues,
  record,
  text,
} from '../../../contract/options';
import { tauOption } from '../quantiles';

export const ruleLabels = { rank: 'Rank rule', ic: 'Information criterion' };
export const byRule = { factors: ['rank', 'ic'] };
const smoothed = { smooth: [true] };

const forecast = {
  target: option(text('unit'), {
    label: 'Series to forecast',
    help: 'It is forecast in its own units.',
    required: true,
  }),
  horizon: option(integer({ min: 1 }), { label: 'Horizon', help: 'How many periods ahead.', default: 1 }),
  lags: option(either({ Fixed: integer({ min: 0 }), 'By a rule': choice({ bic: 'By BIC, 0 to 3' }) }), {
    label: 'Lags',
    help: 'Earlier values of the series used beside its latest one.',
    default: 3,
  }),
  window: option(integer({ min: 3 }), {
    label: 'Window',
    help: 'Each forecast uses only this many of the latest periods.',
    default: 120,
  }),
  meanFactors: option(either({ Fixed: integer({ min: 0 }), 'By a rule': choice({ pcp1: 'By Bai-Ng PC1, up to 5' }) }), {
    label: 'Principal components',
    help: 'The factors of the mean that the quantile factors must improve on.',
    default: 5,
  }),
  density: option(flag(), {
    label: 'Density forecasts',
    help: 'Also forecast four quantiles, fit a skew-t density to them and score it at the outcome.',
    default: false,
  }),
};

export const options = {
  tau: tauOption,
  factors: option(either({ 'By a rule': choice(ruleLabels), Fixed: integer({ min: 1 }) }), {
    label: 'Number of factors',
    help: 'A number, or the rule that chooses it at each quantile.',
    default: 'rank',
  }),
  maxFactors: option(integer({ min: 1 }), {
    label: 'Most factors',
    help: 'The largest number that the rule considers.',
    default: 8,
    when: byRule,
  }),
  standardize: option(flag(), {
    label: 'Standardize the series',
    help: 'Centre and scale each one. Otherwise levels and the widest series decide the factors.',
    default: false,
  }),
  smooth: option(flag(), {
    label: 'Standard errors',
    help: 'Refit with a smoothed loss, which gives intervals for the factors and loadings.',
    default: false,
  }),
  forecast: option(either({ 'For one series': record(forecast) }), {
    label: 'Forecast comparison',
    help: 'Test out of sample whether the quantile factors help to forecast one series.',
    auto: 'None',
  }),
  threshold: option(number({ min: 0 }), {
    label: 'Threshold',
    help: "The strength that a factor must exceed under the rank rule, or the criterion's charge for each factor.",
    auto: "The paper's formula",
    when: byRule,
    advanced: true,
  }),
  thresholdScale: option(number({ above: 0 }), {
    label: 'Threshold multiple',
    help: 'Multiplies the threshold, to see how firmly the number of factors is settled.',
    default: 1,
    when: byRule,
    advanced: true,
  }),
  start: option(
    choice({ clipped: 'Components of the clipped series', pca: 'Principal components', random: 'Random' }),
    {
      label: 'Start',
      help: 'The first guess of the factors. Plain principal components can chase outliers.',
      default: 'clipped',
      advanced: true,
    },
  ),
  starts: option(integer({ min: 1, max: 1000 }), {
    label: 'Runs',
    help: 'Runs after the first start at random, and the one with the least loss is kept.',
    default: 1,
    advanced: true,
  }),
  bandwidth: option(number({ above: 0 }), {
    label: 'Smoothing bandwidth',
    help: 'In the units of the series as factored. Near the spread of the residuals or below, the fit has many local minima.',
    auto: 'From the residuals',
    when: smoothed,
    advanced: true,
  }),
  varianceBandwidth: option(number({ above: 0 }), {
    label: 'Variance bandwidth',
    help: 'For the density of the residuals at zero, in the same units.',
    auto: 'From the residuals',
    when: smoothed,
    advanced: true,
  }),
  compareFactors: option(integer({ min: 1 }), {
    label: 'Components to compare with',
    help: 'Each quantile factor is regressed on this many principal components.',
    default: 8,
    advanced: true,
  }),
  tol: option(number({ min: 0, below: 1 }), {
    label: 'Tolerance',
    help: 'Stop when a sweep lowers the loss by no more than this share.',
    default: 1e-6,
    advanced: true,
  }),
  maxIter: option(integer({ min: 1 }), {
    label: 'Most sweeps',
    help: 'A sweep refits the factors and then the loadings.',
    default: 500,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options> & { readonly level: number };
export type ForecastOptions = OptionValues<typeof forecast>;
