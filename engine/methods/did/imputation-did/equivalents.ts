import {
  clusterOrUnit,
  type Equivalent,
  optional,
  rCall,
  rColumns,
  rSum,
  type ScriptModel,
  stataCall,
  stataWeight,
} from '../../../contract/equivalent';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = ['variance', 'horizons', 'leads', 'eventTime'];
const OVERALL = 'This call gives the overall effect; see its help for effects by event time.';

const effectsOf = (model: Model): string[] =>
  model.has('fixedEffects') ? model.names('fixedEffects') : [model.name('unit'), model.name('time')];
function inR(model: Model): Equivalent {
  const [yname, weights] = [model.name('outcome'), optional(model, 'weights')];
  const firstStage = `first_stage = ~${model.terms('covariates', 'R').join(' + ') || 0} | ${rSum(effectsOf(model))}`;
  const cluster = `cluster_var = "${clusterOrUnit(model)}"`;
  if (model.options.variance === 'gardner') {
    const treatment = model.treatment();
    const second = `second_stage = ~i(${treatment}, ref = 0)`;
    const code = [
      rCall('result <- did2s', 'd', ...rColumns({ yname, treatment, weights }), firstStage, second, cluster),
    ];
    return { language: 'R', packages: ['did2s'], covers: COVERED, code, differences: [OVERALL] };
  }
  const columns = rColumns({
    yname,
    gname: model.cohort(),
    tname: model.name('time'),
    idname: model.name('unit'),
    wname: weights,
  });
  return {
    language: 'R',
    packages: ['didimputation'],
    covers: COVERED,
    code: [rCall('result <- did_imputation', 'd', ...columns, firstStage, cluster)],
    differences: [OVERALL, !!weights && 'With weights, didimputation 0.5.0 gives other standard errors.'],
  };
}

function inStata(model: Model): Equivalent {
  const [outcome, covariates, cluster] = [
    model.name('outcome'),
    model.terms('covariates', 'Stata'),
    `cluster(${clusterOrUnit(model)})`,
  ];
  if (model.options.variance === 'gardner') {
    const first = [...effectsOf(model).map((name) => `i.${name}`), ...covariates].join(' ');
    const stages = `first_stage(${first}) second_stage(i.${model.treatment()}) treatment(${model.treatment()})`;
    const code = [stataCall(['did2s', outcome, stataWeight(model)], [stages, cluster])];
    return { language: 'Stata', packages: ['did2s'], covers: COVERED, code, differences: [OVERALL] };
  }
  const cohort = model.cohort();
  const call = stataCall(
    ['did_imputation', outcome, model.name('unit'), model.name('time'), cohort, stataWeight(model)],
    [
      `fe(${effectsOf(model).join(' ')})`,
      covariates.length > 0 && `controls(${covariates.join(' ')})`,
      cluster,
      'autosample',
    ],
  );
  const code = [`replace ${cohort} = . if ${cohort} == 0`, call];
  return {
    language: 'Stata',
    packages: ['did_imputation', 'reghdfe', 'ftools'],
    covers: COVERED,
    code,
    differences: [OVERALL],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
