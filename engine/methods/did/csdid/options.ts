import { choice, integer, number, option, type OptionValues } from '../../../contract/options';
import { multiplierLabels } from '../../../inference/multiplier-bootstrap';
import { aggregateOption, anticipationOption, controlLabels } from '../cells/cohort-tables';

export const inferenceLabels = {
  analytic: 'Analytic',
  bootstrap: 'Multiplier bootstrap',
  jackknife: 'Cluster jackknife',
} as const;

export const sampleLabels = {
  balanced: 'Units seen in every period',
  unbalanced: 'All rows of an unbalanced panel',
  crossSections: 'Repeated cross-sections',
} as const;

const bootstrapOnly = { when: { inference: ['bootstrap'] }, advanced: true };

export const options = {
  control: option(choice(controlLabels), {
    label: 'Control group',
    help: 'Not-yet-treated units add later cohorts to the never treated: more precise, but their trends must be parallel too.',
    default: 'never',
  }),
  estimator: option(choice({ dr: 'Doubly robust', ipw: 'Inverse probability weighting', reg: 'Outcome regression' }), {
    label: 'Estimator',
    help: 'How covariates are adjusted for. Without covariates the three agree.',
    default: 'dr',
  }),
  inference: option(choice(inferenceLabels), {
    label: 'Standard errors',
    help: 'The bootstrap adds simultaneous bands. The jackknife holds up best with few, or few treated, clusters.',
    default: 'bootstrap',
  }),
  aggregate: aggregateOption,
  basePeriod: option(choice({ varying: 'The period before each', universal: 'The last untreated period' }), {
    label: 'Base period for leads',
    help: 'Leads are one-period changes, or distances from one fixed base. Effects after treatment are the same either way.',
    default: 'varying',
    advanced: true,
  }),
  anticipation: anticipationOption,
  sample: option(choice(sampleLabels), {
    label: 'Panel type',
    help: 'Whether units that miss a period are dropped or kept, or rows are unrelated samples.',
    auto: 'Balanced; cross-sections without a unit',
    advanced: true,
  }),
  weightPeriod: option(
    choice({
      earlier: 'The earlier period of each comparison',
      base: "The cohort's last untreated period",
      first: 'The first period',
      varying: 'Each period its own',
    }),
    {
      label: 'Take weights from',
      help: 'Matters only when weights change over time.',
      default: 'earlier',
      advanced: true,
    },
  ),
  minEvent: option(number(), {
    label: 'First event time',
    help: 'Earlier leads are not averaged.',
    auto: 'All',
    advanced: true,
  }),
  maxEvent: option(number(), {
    label: 'Last event time',
    help: 'Later effects are left out of the event, cohort and simple averages.',
    auto: 'All',
    advanced: true,
  }),
  balanceEvent: option(number({ min: 0 }), {
    label: 'Balance cohorts up to',
    help: 'The event study uses only cohorts seen this long after treatment, so its make-up does not change.',
    auto: 'No balancing',
    advanced: true,
  }),
  draws: option(integer({ min: 9, max: 1e6 }), {
    label: 'Bootstrap draws',
    help: 'More draws give steadier errors and bands.',
    default: 1000,
    ...bootstrapOnly,
  }),
  multiplier: option(choice(multiplierLabels), {
    label: 'Multipliers',
    help: 'The random factor that each cluster gets in a draw.',
    default: 'rademacher',
    ...bootstrapOnly,
  }),
};

export type Options = OptionValues<typeof options> & { readonly level: number };
