import {
  type Equivalent,
  type Language,
  type Piece,
  rCall,
  rSum,
  rVector,
  type ScriptModel,
  stataCall,
  stataLevel,
  stataWeight,
} from '../../../contract/equivalent';
import {
  fixestArguments,
  fixestEffects,
  isUsual,
  type Layout,
  layoutOf,
  otherErrors,
  rEffects,
  reghdfeOptions,
  VARIANCE_OPTIONS,
} from '../script-parts';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = [...VARIANCE_OPTIONS, 'compare', 'focus', 'level', 'cluster'];

const treatmentOf = (model: Model): string[] =>
  model.has('treatment') || model.has('cohort') ? [model.treatment()] : [];
const regressors = (model: Model, language: Language): string[] => [
  ...treatmentOf(model),
  ...model.terms('covariates', language),
];

function rSample(model: Model, { effects, clusters }: Layout): Piece[] {
  const used = [
    model.name('outcome'),
    ...treatmentOf(model),
    ...model.names('covariates'),
    ...effects,
    ...clusters,
    ...model.names('weights'),
  ];
  const dropped = (name: string): boolean => Number(model.result.scalars[name]) > 0;
  const alone = effects.map((name) => `ave(d$${name}, d$${name}, FUN = length) == 1`).join(' | ');
  return [
    dropped('droppedMissing') && `d <- d[complete.cases(d[${rVector([...new Set(used)])}]), ]`,
    dropped('droppedMissing') && model.has('weights') && `d <- d[d$${model.name('weights')} > 0, ]`,
    dropped('droppedSingletons') && `while (any(alone <- ${alone})) d <- d[!alone, ]`,
  ];
}

/** Leaves the covariance of the coefficients in `V`. */
function rCovariance(model: Model, layout: Layout): Piece[] {
  const { effects, clusters, vcov } = layout;
  const cluster = `cluster = d$${clusters[0]}`;
  const weights = model.has('weights') && 'weights = weights(fit)';
  const rank =
    model.options.fixedEffectsDf === 'full'
      ? effects
      : effects.filter((name) => !clusters.some((by) => model.isNested(name, by)));
  const factors: Readonly<Record<string, string>> = {
    CR1: ' * g / (g - 1)',
    CR1S: ' * g / (g - 1) * (nrow(d) - 1) / (nrow(d) - k)',
  };
  const swept = effects.length
    ? rCall('resid', rCall('lm', `model.matrix(fit)[, shown] ~ ${rSum(rEffects(layout))}`, 'data = d', weights))
    : 'model.matrix(fit)[, shown]';
  const within = [
    '# The same fit, with the fixed effects swept out of the regressors.',
    `X <- ${swept}`,
    rCall('within <- lm', 'resid(fit) ~ 0 + X', weights),
  ];
  const named = 'V <- matrix(V, length(shown), dimnames = list(shown, shown))';
  if (vcov === 'iid') return ['V <- vcov(fit)'];
  if (vcov === 'HC1') return ['V <- sandwich::vcovHC(fit, type = "HC1")'];
  if (vcov === 'CR2') {
    const precision = model.has('weights') && model.options.workingModel === 'inverseWeights';
    return [rCall('V <- vcovCR', 'fit', cluster, 'type = "CR2"', precision && 'inverse_var = TRUE')];
  }
  if (vcov === 'CR3') return [...within, `V <- vcovCR(within, ${cluster}, type = "CR3")`, named];
  if (vcov === 'jackknife') {
    const without = `function(one) coef(update(fit, data = d[d$${clusters[0]} != one, ]))[shown]`;
    return [
      `b <- matrix(sapply(unique(d$${clusters[0]}), ${without}), length(shown))`,
      'V <- (g - 1) / g * tcrossprod(b - coef(fit)[shown])',
      named,
    ];
  }
  const counted = effects.length ? ` + qr(model.matrix(~${rSum(rank.map((name) => `factor(${name})`))}, d))$rank` : '';
  return [
    ...within,
    vcov === 'CR1S' && `k <- length(shown)${counted}`,
    rCall(
      'V <- sandwich::vcovCL',
      'within',
      `cluster = d[${rVector(clusters)}]`,
      'type = "HC0"',
      'cadjust = FALSE',
      clusters.length > 1 && 'fix = TRUE',
    ) + (factors[vcov] ?? ''),
    named,
  ];
}

function rTests({ df }: Layout): string {
  if (df === 'satterthwaite') return 'result <- coef_test(fit, vcov = V, test = "Satterthwaite", coefs = shown)';
  const count = { clusters: 'g - 1', residual: 'df.residual(fit)', normal: 'Inf' }[df];
  return `result <- lmtest::coeftest(fit, vcov. = V, df = ${count})[shown, , drop = FALSE]`;
}

function withDummies(model: Model, layout: Layout): Equivalent {
  const { effects, clusters, vcov, df } = layout;
  const formula = `${model.name('outcome')} ~ ${rSum([...rEffects(layout), ...regressors(model, 'R')])}`;
  const estimated = 'names(na.omit(coef(fit)))';
  const countsClusters = df === 'clusters' || ['CR1', 'CR1S', 'jackknife'].includes(vcov);
  const counts = clusters.map((name) => `length(unique(d$${name}))`);
  return {
    language: 'R',
    packages: vcov === 'CR2' || vcov === 'CR3' ? ['clubSandwich'] : [],
    covers: COVERED,
    code: [
      ...rSample(model, layout),
      rCall('fit <- lm', formula, 'data = d', model.has('weights') && `weights = ${model.name('weights')}`),
      `shown <- ${effects.length ? `setdiff(${estimated}, colnames(model.matrix(~${rSum(rEffects(layout))}, d)))` : estimated}`,
      countsClusters && `g <- ${counts.length > 1 ? `min(${counts.join(', ')})` : counts[0]}`,
      ...rCovariance(model, layout),
      rTests(layout),
    ],
    differences: [
      effects.length > 0 && 'lm makes a dummy for each fixed effect, which is slow with thousands of them.',
    ],
  };
}

function mixed(model: Model, layout: Layout): Equivalent {
  const formula = `${model.name('outcome')} ~ ${rSum([...regressors(model, 'R'), ...rEffects(layout)])}`;
  const [cluster] = layout.clusters;
  return {
    language: 'R',
    packages: ['nlme', 'clubSandwich'],
    covers: [...COVERED.filter((name) => name !== 'vcov' && name !== 'df'), 'randomEffects'],
    code: [
      ...rSample(model, layout),
      rCall('fit <- lme', formula, `random = ~1 | ${cluster}`, 'data = d'),
      'result <- coef_test(fit, vcov = "CR2")',
    ],
    differences: ['lme stops its search for the variance ratio sooner, which can show in the fifth digit.'],
  };
}

const fixest = (model: Model, layout: Layout): Equivalent => ({
  language: 'R',
  packages: ['fixest'],
  covers: COVERED,
  code: [
    rCall(
      'fit <- feols',
      `${model.name('outcome')} ~ ${rSum(regressors(model, 'R'))}${fixestEffects(layout)}`,
      ...fixestArguments(model, layout),
    ),
    'result <- coeftable(fit)',
  ],
  differences: [
    layout.effects.length > 1 &&
      'fixest counts fixed effects by their levels, not their rank, which matters when they form separate groups.',
  ],
});

function stata(model: Model, layout: Layout): Equivalent {
  const { options } = model;
  const variables = [model.name('outcome'), ...regressors(model, 'Stata')];
  const dummies = layout.effects.map((name) => `i.${name}`);
  const [cluster] = layout.clusters;
  if (options.randomEffects) {
    const code = [stataCall(['mixed', ...variables, ...dummies, `|| ${cluster}:`], ['reml', stataLevel(model)])];
    return {
      language: 'Stata',
      packages: [],
      code,
      covers: [...COVERED, 'randomEffects'],
      differences: ['The estimates are the same, but these standard errors are not cluster-robust.'],
    };
  }
  if (layout.vcov === 'CR2' && layout.df === 'satterthwaite') {
    const code = [
      stataCall(
        ['regress', ...variables, ...dummies, stataWeight(model)],
        [`vce(hc2 ${cluster}, dfadjust)`, stataLevel(model)],
      ),
    ];
    const weighted =
      model.has('weights') &&
      'With weights, its bias correction assumes another working model and gives other standard errors.';
    return {
      language: 'Stata',
      packages: [],
      code,
      covers: COVERED,
      differences: ['Needs Stata 18 or later.', weighted],
    };
  }
  return {
    language: 'Stata',
    packages: ['reghdfe', 'ftools'],
    covers: COVERED,
    code: [
      stataCall(['reghdfe', ...variables, stataWeight(model)], [...reghdfeOptions(model, layout), stataLevel(model)]),
    ],
    differences: [otherErrors(layout, 'reghdfe')],
  };
}

export function equivalents(model: Model): Equivalent[] {
  const layout = layoutOf(model);
  if (model.options.randomEffects) return [mixed(model, layout), stata(model, layout)];
  return [withDummies(model, layout), ...(isUsual(layout) ? [fixest(model, layout)] : []), stata(model, layout)];
}
