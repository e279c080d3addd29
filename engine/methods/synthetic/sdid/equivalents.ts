import {
  type Equivalent,
  OTHER_DRAWS,
  rCall,
  rColumns,
  type ScriptModel,
  stataCall,
  stataLevel,
} from '../../../contract/equivalent';
import { POOL_OPTIONS, rPool, stataPool } from '../script-parts';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = [...POOL_OPTIONS, 'estimator', 'replications', 'solver', 'resamplePenalty', 'level'];
const EARLY_STOP =
  'It stops short of the optimal weights, which shows from about the third digit. The preset "As published" repeats its iteration.';

/** Undefined for a procedure that the packages lack. */
function procedureOf({ options: { inference }, result }: Model): string | undefined {
  if (inference === 'auto') return /placebo/i.test(result.inference ?? '') ? 'placebo' : 'bootstrap';
  return ['placebo', 'bootstrap', 'jackknife'].includes(inference) ? inference : undefined;
}

function inR(model: Model): Equivalent {
  const { estimator, replications, solver, inference } = model.options;
  const procedure = procedureOf(model);
  const columns = rColumns({
    unit: model.name('unit'),
    time: model.name('time'),
    outcome: model.name('outcome'),
    treatment: model.treatment(),
  });
  const name = { sdid: 'synthdid_estimate', sc: 'sc_estimate', did: 'did_estimate', difp: 'synthdid_estimate' }[
    estimator
  ];
  const difp = estimator === 'difp' && 'weights = list(lambda = rep(1 / panel$T0, panel$T0)), eta.omega = 1e-6';
  return {
    language: 'R',
    packages: ['synthdid'],
    covers: procedure || inference === 'none' ? [...COVERED, 'inference'] : COVERED,
    code: [
      ...rPool(model),
      rCall('panel <- panel.matrices', 'd', ...columns),
      rCall(`fit <- ${name}`, 'panel$Y', 'panel$N0', 'panel$T0', difp),
      `result <- c(estimate = c(fit)${procedure ? `, se = sqrt(c(vcov(fit, method = "${procedure}", replications = ${replications})))` : ''})`,
    ],
    differences: [
      solver === 'exact' && estimator !== 'did' && EARLY_STOP,
      procedure !== undefined && procedure !== 'jackknife' && OTHER_DRAWS,
    ],
  };
}

function inStata(model: Model): Equivalent {
  const { estimator, replications, solver, inference, covariateMethod } = model.options;
  const procedure = procedureOf(model);
  const adjusts = model.has('covariates') && covariateMethod !== 'regression';
  const call = stataCall(
    ['sdid', model.name('outcome'), model.name('unit'), model.name('time'), model.treatment()],
    [
      `vce(${procedure ?? 'noinference'}) method(${estimator})`,
      procedure !== undefined && procedure !== 'jackknife' && `reps(${replications})`,
      adjusts && `covariates(${model.names('covariates').join(' ')}, ${covariateMethod})`,
      stataLevel(model),
    ],
  );
  return {
    language: 'Stata',
    packages: ['sdid'],
    covers: [
      ...COVERED,
      ...(procedure || inference === 'none' ? ['inference'] : []),
      ...(adjusts ? ['covariateMethod'] : []),
    ],
    code: [...stataPool(model), call],
    differences: [
      solver === 'exact' && estimator !== 'did' && EARLY_STOP,
      procedure !== undefined && procedure !== 'jackknife' && OTHER_DRAWS,
    ],
  };
}

export function equivalents(model: Model): Equivalent[] {
  const { version, estimator } = model.options;
  if (version === '2019') return [];
  // The R package takes one adoption date only.
  const staggered = (model.result.tables.cohort?.length ?? 1) > 1;
  return [...(staggered ? [] : [inR(model)]), ...(estimator === 'difp' ? [] : [inStata(model)])];
}
