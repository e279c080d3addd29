import {
  type Equivalent,
  rCall,
  rSum,
  type ScriptModel,
  stataCall,
  stataLevel,
  stataWeight,
} from '../../../contract/equivalent';
import { fixestArguments, fixestEffects, layoutOf, otherErrors, VARIANCE_OPTIONS } from '../script-parts';
import type { Options } from './options';

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const layout = layoutOf(model, 'CR1S');
  const { effects, clusters, vcov } = layout;
  const [outcome, endogenous] = [model.name('outcome'), model.names('endogenous')];
  const covers = [...VARIANCE_OPTIONS, 'level', 'cluster', 'null'];
  const stages = `${rSum(endogenous)} ~ ${rSum(model.terms('instruments', 'R'))}`;
  const formula = `${outcome} ~ ${rSum(model.terms('covariates', 'R'))}${fixestEffects(layout)} | ${stages}`;
  const instrumented = `(${endogenous.join(' ')} = ${model.terms('instruments', 'Stata').join(' ')})`;
  const call = stataCall(
    [
      effects.length ? 'ivreghdfe' : 'ivreg2',
      outcome,
      ...model.terms('covariates', 'Stata'),
      instrumented,
      stataWeight(model),
    ],
    [
      effects.length ? `absorb(${effects.join(' ')})` : 'small',
      vcov !== 'iid' && (vcov === 'HC1' ? 'robust' : `cluster(${clusters.join(' ')})`),
      'first',
      stataLevel(model),
    ],
  );
  return [
    {
      language: 'R',
      packages: ['fixest'],
      covers,
      code: [rCall('fit <- feols', formula, ...fixestArguments(model, layout)), 'result <- coeftable(fit)'],
      differences: [
        otherErrors(layout, 'fixest'),
        'fixest prints the classical first-stage F even under clustering, and its Sargan statistic does not take the fixed effects off the number of rows.',
      ],
    },
    {
      language: 'Stata',
      packages: effects.length ? ['ivreghdfe', 'ivreg2', 'ranktest', 'reghdfe', 'ftools'] : ['ivreg2', 'ranktest'],
      covers: covers.filter((name) => name !== 'fixedEffectsDf' && name !== 'singletons'),
      code: [call],
      differences: [otherErrors(layout, 'It')],
    },
  ];
}
