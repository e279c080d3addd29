import { choice, either, integer, number, option, type OptionValues, text } from '../../../contract/options';
import { poolOptions } from '../options';

export const estimatorLabels = {
  gsynth: 'Factors from never-treated units',
  ife: 'Factors from all untreated cells',
  mc: 'Matrix completion',
};

export const inferenceLabels = {
  auto: 'Automatic',
  parametric: 'Parametric bootstrap',
  bootstrap: 'Bootstrap of units',
  jackknife: 'Jackknife',
  fermanPinto: "Controls' placebo errors (Ferman-Pinto)",
  none: 'None',
};

const crossValidated = choice({ cv: 'Cross-validation' });
const withFactors = { estimator: ['gsynth', 'ife'] };

export const options = {
  estimator: option(choice(estimatorLabels), {
    label: 'Estimator',
    help: 'How untreated outcomes are modelled. The last two also learn from treated units before their treatment.',
    default: 'gsynth',
  }),
  factors: option(either({ 'By a rule': crossValidated, Fixed: integer({ min: 0 }) }), {
    label: 'Number of factors',
    help: 'With none, trends are taken to be parallel.',
    default: 'cv',
    when: withFactors,
  }),
  penalty: option(either({ 'By a rule': crossValidated, Fixed: number({ above: 0 }) }), {
    label: 'Penalty',
    help: 'On the nuclear norm, per cell: the lambda of R fect. Higher values come closer to parallel trends.',
    default: 'cv',
    when: { estimator: ['mc'] },
  }),
  effects: option(choice({ twoway: 'Unit and time', unit: 'Unit', time: 'Time' }), {
    label: 'Fixed effects',
    help: 'The additive effects beside the factors.',
    default: 'twoway',
  }),
  inference: option(choice(inferenceLabels), {
    label: 'Inference',
    help: 'Automatic is parametric for never-treated factors with under 40 treated units, and otherwise the bootstrap.',
    default: 'auto',
  }),
  replications: option(integer({ min: 2 }), {
    label: 'Draws',
    help: 'More draws give steadier standard errors.',
    default: 1000,
    when: { inference: ['auto', 'parametric', 'bootstrap', 'fermanPinto'] },
  }),
  placeboPeriods: option(integer({ min: 0 }), {
    label: 'Placebo periods',
    help: 'Hide this many periods before treatment and test for an effect in them. 0 leaves the test out.',
    default: 0,
  }),
  interval: option(choice({ normal: 'Normal', percentile: 'Percentile' }), {
    label: 'Intervals',
    help: "From the standard error, or from the draws' quantiles.",
    default: 'normal',
    when: { inference: ['auto', 'parametric', 'bootstrap'] },
    advanced: true,
  }),
  leads: option(integer({ min: 0 }), {
    label: 'Leads tested',
    help: 'The periods before treatment that the pre-trend test covers.',
    default: 3,
    advanced: true,
  }),
  equivalenceBound: option(number({ above: 0 }), {
    label: 'Equivalence bound',
    help: 'The size of a placebo effect that would matter.',
    auto: '0.36 residual std. deviations',
    advanced: true,
  }),
  maxFactors: option(integer({ min: 0 }), {
    label: 'Most factors',
    help: 'The largest number that cross-validation tries.',
    default: 5,
    when: { ...withFactors, factors: ['cv'] },
    advanced: true,
  }),
  cvMethod: option(choice({ leaveOneOut: 'Leave one period out', rolling: 'Rolling' }), {
    label: 'Cross-validation',
    help: "Predict each of a treated unit's early periods from its others, or random units' later periods from their past.",
    auto: 'To suit the estimator',
    advanced: true,
  }),
  folds: option(integer({ min: 2 }), {
    label: 'Folds',
    help: 'For rolling cross-validation. Each hides the later periods of a tenth of the units.',
    default: 20,
    advanced: true,
  }),
  cvRule: option(choice({ '1se': 'Simplest within one standard error', min: 'Least error' }), {
    label: 'Rolling choice',
    help: 'Which candidate rolling cross-validation takes.',
    default: '1se',
    advanced: true,
  }),
  minPrePeriods: option(integer({ min: 1 }), {
    label: 'Fewest untreated periods',
    help: 'Units with fewer, treated or not, are dropped.',
    default: 5,
    advanced: true,
  }),
  shownUnit: option(text('unit'), {
    label: 'Treated unit to plot',
    help: 'Draw one unit against its counterfactual.',
    auto: 'The mean of all',
    advanced: true,
  }),
  ...poolOptions,
};

export type Options = OptionValues<typeof options> & { readonly level: number };
export type Procedure = Exclude<Options['inference'], 'auto'>;
