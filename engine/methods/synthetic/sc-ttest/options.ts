import {
  choice,
  type commonOptions,
  integer,
  number,
  option,
  type OptionValues,
  period,
} from '../../../contract/options';
import { designOptions, nullEffect, placeboStarts } from '../options';

export const options = {
  folds: option(integer({ min: 2 }), {
    label: 'Folds',
    help: 'More folds shorten the interval but cope less well with persistent gaps. Take 3 for a short pre-treatment period, 4 if persistence is low, and never choose by the p-value.',
    default: 3,
  }),
  weights: option(choice({ sc: 'Synthetic control', did: 'Equal (difference-in-differences)' }), {
    label: 'Donor weights',
    help: 'Fitted in each fold, or the same for every donor.',
    default: 'sc',
  }),
  ...designOptions,
  placeboStarts,
  effectFrom: option(period(), {
    label: 'Effect from',
    help: 'The first treated period to average.',
    auto: 'First treated period',
    advanced: true,
  }),
  effectTo: option(period(), {
    label: 'Effect to',
    help: 'The last treated period to average.',
    auto: 'Last period',
    advanced: true,
  }),
  blocks: option(choice({ last: 'The latest periods', first: 'The earliest periods' }), {
    label: 'Held-out blocks',
    help: "Where the blocks lie when they do not fill the pre-treatment period. The authors' package and tables take the latest; their text takes the earliest.",
    default: 'last',
    advanced: true,
  }),
  target: option(choice({ att: 'Realised average effect', expected: 'Expected effect' }), {
    label: 'Target',
    help: 'The expected effect treats changes in the effect over time as noise.',
    default: 'att',
    advanced: true,
  }),
  varianceRatio: option(number({ min: 1 }), {
    label: 'Variance bound',
    help: 'Stay valid if the long-run variance rises by up to this factor after treatment.',
    default: 1,
    when: { target: ['att'] },
    advanced: true,
  }),
  covariateWeight: option(number({ min: 0 }), {
    label: 'Weight on covariates',
    help: 'At 1, matching the covariates counts about as much as matching the outcomes.',
    default: 1,
    when: { weights: ['sc'] },
    advanced: true,
  }),
  null: nullEffect,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
