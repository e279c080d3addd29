import { choice, integer, number, option, type OptionValues } from '../../../contract/options';

export const estimatorLabels = {
  drImproved: 'Doubly robust, improved',
  dr: 'Doubly robust, traditional',
  ipw: 'Inverse probability weighting, normalised',
  ipwRaw: 'Inverse probability weighting (Abadie)',
  reg: 'Outcome regression',
  twfe: 'Two-way fixed effects',
  drImprovedSimple: 'Improved, not locally efficient (cross-sections)',
  drSimple: 'Traditional, not locally efficient (cross-sections)',
} as const;

export type Estimator = keyof typeof estimatorLabels;

export const inferenceLabels = {
  analytic: 'Analytic',
  multiplier: 'Multiplier bootstrap',
  weighted: 'Weighted bootstrap',
} as const;

export const options = {
  estimator: option(choice(estimatorLabels), {
    label: 'Estimator',
    help: 'A doubly robust estimator is right if either the propensity model or the outcome model is. All are reported.',
    default: 'drImproved',
  }),
  inference: option(choice(inferenceLabels), {
    label: 'Standard errors',
    help: 'The multiplier bootstrap perturbs the influence function; the weighted one redoes every step.',
    default: 'analytic',
  }),
  draws: option(integer({ min: 9, max: 1e6 }), {
    label: 'Bootstrap draws',
    help: 'More draws give steadier intervals.',
    default: 999,
    when: { inference: ['multiplier', 'weighted'] },
  }),
  trim: option(number({ above: 0, max: 1 }), {
    label: 'Trim scores from',
    help: 'Comparison rows with a propensity score this high get no weight. 1 trims nothing.',
    default: 0.995,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options> & { readonly level: number };
