import {
  type Equivalent,
  type Language,
  rCall,
  rLogical,
  rSum,
  rVector,
  type ScriptModel,
  stataCall,
  stataLevel,
} from '../../../contract/equivalent';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = [
  'estimator',
  'lags',
  'covariateLags',
  'timeEffects',
  'maxLag',
  'collapse',
  'steps',
  'vcov',
  'instrumentLags',
  'exogenousMoments',
  'level',
];

const lagged = (name: string, lags: readonly number[], language: Language): string =>
  lags.length === 1 && lags[0] === 0
    ? name
    : language === 'R'
      ? `lag(${name}, ${rVector(lags)})`
      : `L(${lags.join(' ')}).${name}`;

function regressors(model: Model, roles: readonly string[], language: Language): string[] {
  const lags = new Map(Object.entries(model.options.covariateLags ?? {}));
  return roles
    .flatMap((role) => model.givenNames(role))
    .map((given) => lagged(model.column(given), lags.get(given) ?? [0], language));
}

function allRegressors(model: Model, language: Language): string[] {
  const ownLags = Array.from({ length: model.options.lags }, (_, lag) => lag + 1);
  return [
    lagged(model.name('outcome'), ownLags, language),
    ...regressors(model, ['endogenous', 'predetermined', 'covariates'], language),
  ];
}

/** Each column that is instrumented by its own past, with its first and last lag. */
function instruments(model: Model): { name: string; first: number; last?: number }[] {
  const ranges = new Map(Object.entries(model.options.instrumentLags ?? {}));
  return ['outcome', 'endogenous', 'predetermined'].flatMap((role) =>
    model.givenNames(role).map((given) => {
      const [first = role === 'predetermined' ? 1 : 2, last = model.options.maxLag] = ranges.get(given) ?? [];
      return { name: model.column(given), first, last };
    }),
  );
}

function inR(model: Model): Equivalent {
  const { estimator, timeEffects, collapse, steps, vcov, exogenousMoments } = model.options;
  const moments = instruments(model).map(({ name, first, last = 99 }) => `lag(${name}, ${first}:${last})`);
  const fit = rCall(
    'fit <- pgmm',
    `${model.name('outcome')} ~ ${rSum(allRegressors(model, 'R'))} | ${rSum(moments)}`,
    'data = d',
    `index = ${rVector([model.name('unit'), model.name('time')])}`,
    `effect = "${timeEffects ? 'twoways' : 'individual'}"`,
    `model = "${steps === 2 ? 'twosteps' : 'onestep'}"`,
    `transformation = "${estimator === 'system' ? 'ld' : 'd'}"`,
    collapse && 'collapse = TRUE',
  );
  const system = estimator === 'system';
  return {
    language: 'R',
    packages: ['plm'],
    covers: COVERED,
    code: [fit, `result <- summary(fit, robust = ${rLogical(vcov === 'robust')})`],
    differences: [
      'What plm calls the Sargan test is Hansen’s.',
      system && !timeEffects && 'plm’s system estimator has no intercept, so its estimates differ.',
      system &&
        exogenousMoments === 'joint' &&
        model.has('covariates') &&
        'plm gives each exogenous covariate two moments, so its estimates differ.',
      system &&
        instruments(model).some(({ first }) => first !== 2) &&
        'plm instruments the level equation by the once-lagged difference, even for a column whose instruments do not ' +
          'start at lag 2, such as a predetermined one, so its estimates differ.',
      system && 'plm leaves the level residuals out of its autocorrelation tests.',
    ],
  };
}

function inStata(model: Model): Equivalent {
  const { estimator, timeEffects, collapse, steps, vcov, exogenousMoments } = model.options;
  const system = estimator === 'system';
  const exogenous = regressors(model, ['covariates'], 'Stata').join(' ');
  const equations = system && exogenousMoments === 'separate' ? [', equation(diff)', ', equation(level)'] : [''];
  const dummies = `i.${model.name('time')}`;
  const call = stataCall(
    ['xtabond2', model.name('outcome'), ...allRegressors(model, 'Stata'), timeEffects && dummies],
    [
      ...instruments(model).map(
        ({ name, first, last }) =>
          `gmmstyle(${name}, laglimits(${first} ${last ?? '.'})${collapse ? ' collapse' : ''})`,
      ),
      ...equations.map((equation) => exogenous && `ivstyle(${exogenous}${equation})`),
      timeEffects && `ivstyle(${dummies}${system ? ', equation(level)' : ''})`,
      !system && 'noleveleq',
      steps === 2 && 'twostep',
      vcov === 'robust' && (model.has('cluster') ? `cluster(${model.name('cluster')})` : 'robust'),
      stataLevel(model),
    ],
  );
  return {
    language: 'Stata',
    packages: ['xtabond2'],
    covers: COVERED,
    code: [`xtset ${model.name('unit')} ${model.name('time')}`, call],
    differences: [
      timeEffects && 'xtabond2 may count omitted period dummies in the degrees of freedom of its Hansen test.',
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
