import {
  type Equivalent,
  optional,
  OTHER_DRAWS,
  rCall,
  rColumns,
  rSum,
  type ScriptModel,
  stataCall,
  stataLevel,
  stataWeight,
} from '../../../contract/equivalent';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = ['control', 'estimator', 'inference', 'aggregate', 'basePeriod', 'sample', 'draws', 'level'];

const sampleOf = (model: Model): string => model.options.sample ?? (model.has('unit') ? 'balanced' : 'crossSections');

function inR(model: Model): Equivalent {
  const { control, estimator, inference, aggregate, basePeriod, anticipation, draws, level, weightPeriod } =
    model.options;
  const { minEvent, maxEvent, balanceEvent } = model.options;
  const sample = sampleOf(model);
  const jackknife = inference === 'jackknife';
  const weights = { earlier: undefined, base: 'base_period', first: 'first_period', varying: 'varying' }[weightPeriod];
  const fit = rCall(
    'fit <- att_gt',
    ...rColumns({
      yname: model.name('outcome'),
      tname: model.name('time'),
      idname: optional(model, 'unit'),
      gname: model.cohort(),
    }),
    model.has('covariates') && `xformla = ~${rSum(model.terms('covariates', 'R'))}`,
    'data = d',
    ...rColumns({
      weightsname: optional(model, 'weights'),
      fix_weights: weights,
      clustervars: optional(model, 'cluster'),
    }),
    ...rColumns({
      control_group: control === 'never' ? 'nevertreated' : 'notyettreated',
      est_method: estimator,
      base_period: basePeriod,
    }),
    sample === 'crossSections' && 'panel = FALSE',
    sample === 'unbalanced' && 'allow_unbalanced_panel = TRUE',
    anticipation > 0 && `anticipation = ${anticipation}`,
    inference === 'bootstrap' ? `biters = ${draws}` : 'bstrap = FALSE, cband = FALSE',
    level !== 0.95 && `alp = 1 - ${level}`,
  );
  const average = rCall(
    `${jackknife ? 'average' : 'result'} <- aggte`,
    'fit',
    `type = "${{ simple: 'simple', event: 'dynamic', cohort: 'group', calendar: 'calendar' }[aggregate]}"`,
    minEvent !== undefined && `min_e = ${minEvent}`,
    maxEvent !== undefined && `max_e = ${maxEvent}`,
    balanceEvent !== undefined && `balance_e = ${balanceEvent}`,
    'na.rm = TRUE',
  );
  return {
    language: 'R',
    packages: jackknife ? ['did', 'didjack'] : ['did'],
    covers: [...COVERED, 'anticipation', 'weightPeriod', 'minEvent', 'maxEvent', 'balanceEvent'],
    code: [
      fit,
      average,
      jackknife &&
        rCall('result <- didjack', 'average', `level = ${level}`, ...rColumns({ cluster: optional(model, 'cluster') })),
    ],
    differences: [
      inference === 'bootstrap' && OTHER_DRAWS,
      aggregate !== 'cohort' && 'Left to its default, aggte averages over cohorts, which is another overall effect.',
      sample !== 'balanced' &&
        estimator === 'dr' &&
        'With DRDID 1.2.3, standard errors outside a balanced panel differ by about 1%.',
    ],
  };
}

function inStata(model: Model): Equivalent {
  const { control, estimator, inference, aggregate, basePeriod, draws } = model.options;
  const sample = sampleOf(model);
  const call = stataCall(
    ['csdid', model.name('outcome'), ...model.terms('covariates', 'Stata'), stataWeight(model, 'iweight')],
    [
      sample !== 'crossSections' && `ivar(${model.name('unit')})`,
      `time(${model.name('time')}) gvar(${model.cohort()})`,
      `method(${{ dr: 'dripw', ipw: 'stdipw', reg: 'reg' }[estimator]})`,
      control === 'notYet' && 'notyet',
      basePeriod === 'universal' && 'long2',
      model.has('cluster') && `cluster(${model.name('cluster')})`,
      inference === 'bootstrap' && `wboot reps(${draws})`,
      stataLevel(model),
    ],
  );
  return {
    language: 'Stata',
    packages: ['csdid', 'drdid'],
    covers: COVERED,
    code: [call, `estat ${aggregate === 'cohort' ? 'group' : aggregate}`],
    differences: [
      inference === 'bootstrap' && OTHER_DRAWS,
      inference === 'jackknife' &&
        'The estimates are the same, but this call gives analytic standard errors, not the jackknife.',
      sample !== 'crossSections' &&
        'On an unbalanced panel csdid keeps the units seen in both periods of each comparison, which is another sample.',
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
