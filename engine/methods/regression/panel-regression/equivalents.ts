import {
  clusterOrUnit,
  type Equivalent,
  type Piece,
  rCall,
  rSum,
  rVector,
  type ScriptModel,
  stataCall,
  stataLevel,
} from '../../../contract/equivalent';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = [
  'model',
  'timeEffects',
  'vcov',
  'lags',
  'compare',
  'varianceComponents',
  'differenceIntercept',
  'level',
];
const PLM_MODELS = {
  pooled: 'pooling',
  between: 'between',
  within: 'within',
  firstDifference: 'fd',
  random: 'random',
  mundlak: 'random',
};

const isRandom = ({ options }: Model): boolean => options.model === 'random' || options.model === 'mundlak';
/** plm stops when the regressors' unit means are collinear, as those of period dummies and of unit means are. */
const needsGls = ({ options }: Model): boolean =>
  options.model === 'mundlak' || (options.model === 'random' && options.timeEffects);
/** The table of coefficients, and how its standard errors differ from ours. */
function rInference(model: Model): [code: string, difference?: Piece] {
  const { vcov, model: kind } = model.options;
  const tested = (covariance: string): string => `result <- lmtest::coeftest(fit, vcov. = ${covariance})`;
  if (vcov === 'iid')
    return [
      'result <- coef(summary(fit))',
      isRandom(model) && !needsGls(model) && 'plm takes its p-values from the normal distribution, not from t.',
    ];
  if (kind === 'between' || (needsGls(model) && !vcov.startsWith('CR')))
    return ['result <- coef(summary(fit))', 'This call gives classical standard errors.'];
  if (vcov === 'driscollKraay') {
    return [
      tested(`vcovSCC(fit, maxlag = ${model.result.scalars.lags})`),
      'plm applies no small-sample factor, so its standard errors are smaller.',
    ];
  }
  if (vcov === 'HC1')
    return [
      tested('vcovHC(fit, method = "white1", type = "HC1")'),
      kind === 'within' && 'plm does not count the unit effects in its small-sample factor.',
    ];
  const cluster = model.has('cluster') && kind !== 'firstDifference' && `cluster = d$${clusterOrUnit(model)}`;
  const test = vcov === 'CR2' ? 'Satterthwaite' : 'naive-t';
  return [
    rCall('result <- clubSandwich::coef_test', 'fit', `vcov = "${vcov}"`, cluster, `test = "${test}"`),
    vcov === 'CR1S' &&
      kind === 'within' &&
      'clubSandwich counts the parameters of CR1S otherwise, which shows in the later digits.',
  ];
}

function inR(model: Model): Equivalent {
  const { model: kind, timeEffects, differenceIntercept, varianceComponents } = model.options;
  const [unit, time] = [model.name('unit'), model.name('time')];
  const meanOf = model.result.tables.coefficients!.flatMap(
    ({ term }) => (kind === 'mundlak' && /^mean\((.*)\)$/s.exec(term)?.[1]) || [],
  );
  const means = model.names('covariates').filter((_, place) => meanOf.includes(model.givenNames('covariates')[place]));
  const terms = [
    kind === 'firstDifference' && (!differenceIntercept || timeEffects) && '0',
    ...model.terms('covariates', 'R'),
    ...means.map((name) => `${name}_mean`),
    timeEffects && `factor(${time})`,
  ];
  const formula = `${model.name('outcome')} ~ ${rSum(terms)}`;
  const correlation = `correlation = corCompSymm(${model.result.scalars.rho}, form = ~1 | ${unit}, fixed = TRUE)`;
  const [table, difference] = rInference(model);
  return {
    language: 'R',
    packages: [needsGls(model) ? 'nlme' : 'plm'],
    covers: COVERED,
    code: [
      `d <- na.omit(d[order(d$${unit}, d$${time}), ])`,
      ...means.map((name) => `d$${name}_mean <- ave(d$${name}, d$${unit})`),
      needsGls(model)
        ? rCall('fit <- gls', formula, 'data = d', correlation)
        : rCall('fit <- plm', formula, 'data = d', `index = ${rVector([unit, time])}`, `model = "${PLM_MODELS[kind]}"`),
      table,
    ],
    differences: [
      difference,
      needsGls(model) &&
        'plm cannot estimate the variance components of this model, so the call takes their ratio from the result here.',
      isRandom(model) &&
        !needsGls(model) &&
        varianceComponents === 'harmonic' &&
        'In an unbalanced panel plm estimates the variance components otherwise.',
      kind === 'mundlak' && 'In an unbalanced panel, also add the unit means of any dummies.',
      kind === 'firstDifference' && 'plm takes differences across holes in the panel.',
    ],
  };
}

function inStata(model: Model): Equivalent {
  const { model: kind, timeEffects, differenceIntercept, vcov, varianceComponents } = model.options;
  const [outcome, covariates] = [model.name('outcome'), model.terms('covariates', 'Stata')];
  const dummies = timeEffects && `i.${model.name('time')}`;
  const errors =
    vcov !== 'iid' && kind !== 'between' && (vcov === 'HC1' ? 'vce(robust)' : `vce(cluster ${clusterOrUnit(model)})`);
  const variables =
    kind === 'firstDifference'
      ? [`D.(${[outcome, ...covariates].join(' ')})`, dummies]
      : [outcome, ...covariates, dummies];
  const how = {
    pooled: undefined,
    firstDifference: !differenceIntercept && !timeEffects && 'noconstant',
    between: 'be',
    within: 'fe',
    random: 're',
    mundlak: 'cre',
  }[kind];
  const usesXtreg = kind !== 'pooled' && kind !== 'firstDifference';
  const call =
    vcov === 'driscollKraay'
      ? stataCall(['xtscc', ...variables], [how, `lag(${model.result.scalars.lags})`, stataLevel(model)])
      : stataCall(
          [usesXtreg ? 'xtreg' : 'regress', ...variables],
          [how, isRandom(model) && varianceComponents === 'baltagiChang' && 'sa', errors, stataLevel(model)],
        );
  return {
    language: 'Stata',
    packages: vcov === 'driscollKraay' ? ['xtscc'] : [],
    covers: COVERED,
    code: [`xtset ${model.name('unit')} ${model.name('time')}`, call],
    differences: [
      kind === 'mundlak' && 'Needs Stata 19 or later.',
      vcov === 'driscollKraay' && 'xtscc has another small-sample factor.',
      kind === 'between' && vcov !== 'iid' && 'This call gives classical standard errors.',
      !!errors &&
        (['CR0', 'CR1', 'CR2'].includes(vcov) || (vcov === 'HC1' && usesXtreg)) &&
        'The estimates are the same, but the standard errors are CR1S.',
      isRandom(model) && 'xtreg takes its p-values from the normal distribution, not from t.',
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
