import {
  type Equivalent,
  OTHER_DRAWS,
  rCall,
  rSum,
  rVector,
  type ScriptModel,
  stataCall,
} from '../../../contract/equivalent';
import { POOL_OPTIONS, rPool, stataPool } from '../script-parts';
import type { Options } from './options';

const COVERED = [
  ...POOL_OPTIONS,
  'estimator',
  'factors',
  'penalty',
  'effects',
  'replications',
  'maxFactors',
  'cvMethod',
  'folds',
  'cvRule',
  'shownUnit',
];
const DIFFERENCES = [
  'The call fixes the number of factors, or the penalty, at the value used here; its own cross-validation may choose another.',
  'fect numbers the first treated period 1, not 0, and at its default tolerance often stops far from the optimum.',
];

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { estimator, effects, replications, minPrePeriods, level } = model.options;
  const { factors, penalty } = model.result.scalars;
  const [outcome, unit, time, treatment] = [
    model.name('outcome'),
    model.name('unit'),
    model.name('time'),
    model.treatment(),
  ];
  const force = effects === 'twoway' ? 'two-way' : effects;
  const procedure = ['parametric', 'jackknife', 'bootstrap'].find((name) =>
    model.result.inference?.toLowerCase().includes(name),
  );
  const covers = [...COVERED, ...(procedure || model.options.inference === 'none' ? ['inference'] : [])];
  const differences = [...DIFFERENCES, procedure !== undefined && procedure !== 'jackknife' && OTHER_DRAWS];
  const fit = rCall(
    'fit <- fect',
    `${outcome} ~ ${rSum([treatment, ...model.names('covariates')])}`,
    'data = d',
    `index = ${rVector([unit, time])}`,
    `method = "${estimator}"`,
    `force = "${force}"`,
    estimator === 'mc' ? `lambda = ${penalty}` : `r = ${factors}`,
    `CV = FALSE, min.T0 = ${minPrePeriods}, tol = 1e-8, na.rm = TRUE`,
    procedure &&
      `se = TRUE, vartype = "${procedure}", nboots = ${replications}, alpha = 1 - ${level}, parallel = FALSE`,
  );
  const code = [...rPool(model), fit, `result <- fit$${procedure ? 'est' : 'att'}.avg`];
  const inR: Equivalent = {
    language: 'R',
    packages: ['fect'],
    covers: [...covers, 'minPrePeriods', 'level'],
    code,
    differences,
  };
  if (estimator === 'gsynth') return [inR];
  const call = stataCall(
    ['fect', outcome],
    [
      `treat(${treatment}) unit(${unit}) time(${time})`,
      model.has('covariates') && `cov(${model.names('covariates').join(' ')})`,
      `method("${estimator}") force("${force}")`,
      estimator === 'mc' ? `lambda(${penalty})` : `r(${factors})`,
      procedure && `se vartype("${procedure}") nboots(${replications})`,
    ],
  );
  return [
    inR,
    {
      language: 'Stata',
      packages: ['fect', 'reghdfe', 'ftools'],
      covers,
      code: [...stataPool(model), call],
      differences,
    },
  ];
}
