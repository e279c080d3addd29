import { choice, integer, option, type OptionValues } from '../../../contract/options';
import { aggregateOption, anticipationOption, controlLabels } from '../cells/cohort-tables';

export const inferenceLabels = {
  analytic: 'Analytic',
  bootstrap: 'Bootstrap',
  collapsed: 'Exact t, for very few treated units',
} as const;

const transformLabels = { demean: 'Remove each unit’s mean', detrend: 'Remove each unit’s trend' } as const;

const estimatorLabels = {
  ipwra: 'Doubly robust (IPWRA)',
  ra: 'Regression adjustment',
  ipw: 'Inverse probability weighting',
  psm: 'Propensity score matching',
  nnm: 'Covariate matching',
} as const;

const notCollapsed = { when: { inference: ['analytic', 'bootstrap'] } };

export const options = {
  transform: option(choice(transformLabels), {
    label: 'Baseline',
    help: 'What is fitted to the periods before treatment and subtracted. A trend lets each unit drift at its own rate.',
    default: 'demean',
  }),
  estimator: option(choice(estimatorLabels), {
    label: 'Estimator',
    help: 'How covariates are adjusted for. Without covariates the first three agree; matching needs some.',
    default: 'ipwra',
    ...notCollapsed,
  }),
  neighbours: option(integer({ min: 1 }), {
    label: 'Matches',
    help: 'Controls matched to each treated unit, with replacement. Ties are all kept.',
    default: 1,
    when: { estimator: ['psm', 'nnm'] },
  }),
  control: option(choice(controlLabels), {
    label: 'Control group',
    help: 'Not-yet-treated units add later cohorts to the never treated.',
    default: 'notYet',
    ...notCollapsed,
  }),
  inference: option(choice(inferenceLabels), {
    label: 'Standard errors',
    help: 'The exact t test collapses each unit to one number. It takes no covariates and assumes normal errors.',
    default: 'analytic',
  }),
  variance: option(choice({ classical: 'Classical', hc3: 'Robust (HC3)' }), {
    label: 'Variance',
    help: 'Classical works with one treated unit; HC3 allows the groups different variances.',
    default: 'classical',
    when: { inference: ['collapsed'] },
  }),
  draws: option(integer({ min: 9, max: 1e6 }), {
    label: 'Bootstrap draws',
    help: 'Whole clusters are resampled.',
    default: 999,
    when: { inference: ['bootstrap'] },
  }),
  aggregate: { ...aggregateOption, ...notCollapsed },
  anticipation: anticipationOption,
};

export type Options = OptionValues<typeof options> & { readonly level: number };

export const isMatching = ({ estimator, inference }: Options): boolean =>
  inference !== 'collapsed' && (estimator === 'psm' || estimator === 'nnm');
