import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { czarnowskeStammann } from '../citations';
import { exporterPanel } from '../example-data';
import { across, coefficientSweep, factorSweep, factorTableInfo } from '../tables';
import { equivalents } from './equivalents';
import { options } from './options';
import { run } from './run';

const corrections = { none: 'None', analytical: 'Analytical', jackknife: 'Jackknife' };

export const nonlinearIfe = defineMethod({
  id: 'nonlinear-ife',
  version: 1,
  family: 'interactive',
  title: 'Logit, probit, Poisson and quantile models with factors',
  summary: 'Slopes for a binary, count or continuous outcome when hidden common shocks hit units differently.',
  about: [
    "The outcome depends on an index: the covariates times their slopes, any additive effects, and each unit's loadings times each period's factors. It needs many units and many periods. The panel may have holes.",
    'A first step penalises the nuclear norm of the common component. It gives the number of factors and a safe start, but shrinks the slopes. A second step descends from there to the nearest minimum without the penalty. The reported coefficients are then corrected for the bias that comes from estimating so many loadings and factors; corrected and uncorrected estimates share their standard errors.',
    'Units and periods whose binary outcome never varies, or whose counts are all zero, are dropped when they have parameters of their own. Even so the second step often has no finite minimum, because some unit can be predicted perfectly. A small ridge is then added, and the result names the units or periods. The information criterion can choose too many factors, above all with the lighter cost that random coefficients use by default: look at the singular values.',
    "Differences from Yao (2025): the terms in l′l″ of Theorem 3 have the sign that belongs to a loss, not the printed one; the information is the expected one by default; the quantile loss is smoothed by convolution, which keeps it convex; and the random-coefficient logit is integrated by quadrature, not simulated. Additive effects, the ridge, the grid of penalties, the noise scale and the smoothing bandwidth are our choices. The paper proves inference for likelihoods only, and under unequal error variances the linear model keeps some bias. The paper's second-step errors in Table 1 are matched only by the corrected estimate.",
    'The Poisson model is that of Chen, Fernández-Val and Weidner (2021). Algorithm 6 of Czarnowske and Stammann fits it by unweighted regressions of a working outcome; we weight each step by the fitted mean, since only then is the end point the maximum of the likelihood, and the Poisson regression when there is no factor. Its loss is half the deviance. Its rank threshold is divided by the mean count, and its information criterion by the dispersion of the Pearson residuals; both are our choices.',
    'The R package NNRPanel has the same two steps. Its correction also projects on additive effects, so its standard errors are about 2% larger. With no factor and additive effects, the correction equals that of the R package alpaca, which then recomputes its standard errors.',
  ],
  checkedAgainst:
    "Reference values from R's glm and alpaca without factors, and from an independent calculation of the paper's formulas with them. Poisson is checked against a plain Poisson regression at zero factors, and by simulation.",
  citations: [
    { key: 'yao2025', authors: ['Yao, Kan'], year: 2025, title: 'Low-Rank Estimation of Nonlinear Panel Data Models' },
    {
      key: 'chen2021nonlinear',
      authors: ['Chen, Mingli', 'Fernández-Val, Iván', 'Weidner, Martin'],
      year: 2021,
      title: 'Nonlinear Factor Models for Network and Panel Data',
      journal: 'Journal of Econometrics',
    },
    czarnowskeStammann,
  ],
  roles: {
    ...panelRoles,
    covariates: { ...role.covariates, required: true },
    random: {
      label: 'Random coefficients',
      help: 'For the random-coefficient logit: the covariates whose slopes vary.',
      auto: 'All covariates',
      accepts: 'any',
      many: true,
      advanced: true,
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The observed information and the paper's smoothing of the quantile loss, with no ridge.",
      options: { information: 'observed', smoothing: 'paper', ridge: 0 },
      departure: 'The paper uses the observed information, a quantile loss that is not convex, and no ridge.',
    },
  ],
  tables: {
    coefficients: { title: 'Coefficients', term: 'Term' },
    randomSd: {
      title: 'Standard deviations of the random coefficients',
      term: 'Covariate',
      fields: { atBoundary: 'At zero' },
    },
    secondStep: { title: 'Second step, uncorrected', term: 'Term', secondary: true },
    firstStep: { title: 'First step', term: 'Term', note: 'Shrunk by the penalty.', secondary: true },
    bias: {
      title: 'Bias removed',
      term: 'Term',
      fields: { unit: 'From loadings', time: 'From factors' },
      secondary: true,
    },
    jackknife: {
      title: 'Half-panel estimates',
      term: 'Term',
      fields: { units1: 'First units', units2: 'Last units', periods1: 'First periods', periods2: 'Last periods' },
      secondary: true,
    },
    singularValues: { title: 'Singular values of the first step', term: 'Order', secondary: true },
    penaltyPath: {
      title: 'Penalties tried',
      term: 'Step',
      fields: { penalty: 'Penalty', loss: 'Loss', rank: 'Factors', ic: 'Criterion' },
      secondary: true,
    },
    ...factorTableInfo,
  },
  scalars: {
    droppedUnits: 'Units dropped',
    factors: 'Factors',
    thresholdRank: 'Factors by the threshold',
    penalty: 'Penalty',
    penaltyMax: 'Largest useful penalty',
    firstStepObjective: 'First-step objective',
    firstStepLoss: 'First-step loss',
    loss: 'Loss',
    ridge: 'Ridge',
    noiseScale: 'Noise scale',
    bandwidth: 'Smoothing bandwidth',
  },
  sensitivity: {
    sweeps: [
      factorSweep([0, 1, 2, 3, 4]),
      coefficientSweep(
        'Bias correction',
        'Correction',
        Object.entries(corrections).map(([biasCorrection, label]) => ({ label, options: { biasCorrection } })),
      ),
      coefficientSweep(
        'Feedback bandwidth',
        'Lags',
        across('lags', [0, 1, 2, 3, 4], { biasCorrection: 'analytical' }),
        {
          family: ['logit', 'probit', 'poisson', 'linear', 'mixedLogit'],
        },
      ),
      coefficientSweep('Quantile', 'Quantile', across('quantile', [0.1, 0.25, 0.5, 0.75, 0.9]), {
        family: ['quantile'],
      }),
    ],
  },
  slow: true,
  example: {
    title: 'Exchange rates and the decision to export',
    story:
      'Simulated data: whether each of 60 firms exports in each of 50 quarters. The true logit slopes are 1 on the exchange rate and -0.5 on freight costs. A hidden swing in world demand moves both exporting and the exchange rate, so the model without factors is off. Compare it with the two steps and the corrected estimate.',
    spec: {
      columns: { outcome: 'exports', unit: 'firm', time: 'quarter', covariates: ['exchange_rate', 'freight_cost'] },
      options: { maxFactors: 3 },
    },
  },
  equivalents,
  exampleData: exporterPanel,
  misfit: needs({ panel: true, minUnits: 10, minPeriods: 4 }),
  run: ({ data, options }, context) => run(data, options, context),
});
