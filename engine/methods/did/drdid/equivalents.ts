import {
  type Equivalent,
  optional,
  OTHER_DRAWS,
  type Piece,
  rCall,
  rColumns,
  rSum,
  type ScriptModel,
  stataCall,
  stataLevel,
  stataWeight,
} from '../../../contract/equivalent';
import type { Estimator, Options } from './options';

type Model = ScriptModel<Options>;

const R_CALLS: Partial<Record<Estimator, readonly [name: string, choice?: string]>> = {
  drImproved: ['drdid', 'estMethod = "imp"'],
  dr: ['drdid', 'estMethod = "trad"'],
  ipw: ['ipwdid', 'normalized = TRUE'],
  ipwRaw: ['ipwdid', 'normalized = FALSE'],
  reg: ['ordid'],
};

const STATA_OPTIONS: Partial<Record<Estimator, string>> = {
  drImproved: 'drimp',
  dr: 'dripw',
  ipw: 'stdipw',
  ipwRaw: 'ipw',
  reg: 'reg',
  drImprovedSimple: 'drimp rc1',
  drSimple: 'dripw rc1',
};

function inR(model: Model, [name, choice]: readonly [string, string?]): Equivalent {
  const { estimator, inference, draws, trim } = model.options;
  const group = model.has('group') ? model.name('group') : 'treated_group';
  const makeGroup: Piece = !model.has('group') && `d$${group} <- as.numeric(d$${model.cohort()} > 0)`;
  const call = rCall(
    `result <- ${name}`,
    ...rColumns({
      yname: model.name('outcome'),
      tname: model.name('time'),
      idname: optional(model, 'unit'),
      dname: group,
    }),
    model.has('covariates') && `xformla = ~${rSum(model.terms('covariates', 'R'))}`,
    'data = d',
    !model.has('unit') && 'panel = FALSE',
    choice,
    ...rColumns({ weightsname: optional(model, 'weights') }),
    name !== 'ordid' && `trim.level = ${trim}`,
    inference !== 'analytic' && `boot = TRUE, boot.type = "${inference}", nboot = ${draws}`,
  );
  return {
    language: 'R',
    packages: ['DRDID'],
    covers: ['estimator', 'inference', 'draws', 'trim'],
    code: [makeGroup, call],
    differences: [
      'DRDID takes 1.96 for the normal quantile, which shows in the last digits of its interval.',
      inference !== 'analytic' && OTHER_DRAWS,
      !model.has('unit') && estimator === 'dr' && 'In DRDID 1.2.3 this standard error differs by about 1%.',
    ],
  };
}

function inStata(model: Model, estimator: string): Equivalent {
  const { inference, draws } = model.options;
  const group = model.has('group') ? model.name('group') : 'treated_group';
  const call = stataCall(
    ['drdid', model.name('outcome'), ...model.terms('covariates', 'Stata'), stataWeight(model, 'iweight')],
    [
      model.has('unit') && `ivar(${model.name('unit')})`,
      `time(${model.name('time')}) treatment(${group}) ${estimator}`,
      model.has('cluster') && `cluster(${model.name('cluster')})`,
      inference === 'multiplier' && `wboot reps(${draws})`,
      stataLevel(model),
    ],
  );
  return {
    language: 'Stata',
    packages: ['drdid'],
    covers: ['estimator', 'draws', 'level', ...(inference === 'weighted' ? [] : ['inference'])],
    code: [!model.has('group') && `generate ${group} = ${model.cohort()} > 0`, call],
    differences: [inference === 'multiplier' && OTHER_DRAWS],
  };
}

export function equivalents(model: Model): Equivalent[] {
  const [r, stata] = [R_CALLS[model.options.estimator], STATA_OPTIONS[model.options.estimator]];
  return [...(r ? [inR(model, r)] : []), ...(stata ? [inStata(model, stata)] : [])];
}
