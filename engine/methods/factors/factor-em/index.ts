import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles } from '../../../contract/roles';
import { range } from '../../../numerics/vector';
import { foldRole } from '../roles';
import { estimateFactors } from './estimate';
import { economicIndicators } from './example';
import { equivalents } from './equivalents';
import { options, selectorLabels } from './options';

const validationFields = { cv: 'CV', cvInitial: 'CV, initial' };

export const factorEm = defineMethod({
  id: 'factor-em',
  version: 1,
  family: 'factors',
  title: 'Factors with missing values',
  summary: 'How many factors many series share, what they are, and the best guess for each missing value.',
  about: [
    'Principal components are taken of the panel with zeros in its gaps, rescaled by the observed share. The gaps are then ' +
      'refilled from the fit and the components taken again (EM). To reach convergence quickly, later steps alternate ' +
      'regressions on the observed cells, with Anderson acceleration; the solutions are the same. Factors have unit variance, and each is signed so ' +
      'that its loadings sum to a positive number.',
    'Cross-validation hides a random tenth of the cells and picks the number of factors that predicts them best, refilling ' +
      'from the largest model for all candidates. The Bai-Ng, Ahn-Horenstein and Onatski rules are shown beside it. With a ' +
      'fixed number or another rule, random cross-validation is skipped.',
    'The series must be stationary, and the standard errors assume that values are missing at random, at one rate. The ' +
      'interval of an imputed value covers its common component, not the lost value. With long gaps the fit can drift without ' +
      'bound; the result warns of it.',
    'Where the paper is silent or inconsistent: the number of steps follows its Remark 2, not the formula in section 3.1; the ' +
      "rate of the covariance threshold has exponent zero; the loadings' variance and the extra terms for the initial " +
      'estimator are plain sample versions of its theorems.',
    'The FRED-MD routine restandardizes and reselects at each step, and R fbi uses other estimators, so neither matches. ' +
      'R softImpute with no penalty reaches the same fit if given centred data and enough steps.',
  ],
  checkedAgainst:
    "R softImpute 1.4-3 for the converged fit; an independent calculation of the paper's formulas for the rules, standard " +
    'errors and forecasts, on FRED-QD, Penn World Table and simulated panels.',
  citations: [
    {
      key: 'jin2021factor',
      authors: ['Jin, Sainan', 'Miao, Ke', 'Su, Liangjun'],
      year: 2021,
      title: 'On Factor Models with Random Missing: EM Estimation, Inference, and Cross Validation',
      journal: 'Journal of Econometrics',
    },
  ],
  roles: {
    ...panelRoles,
    outcome: { ...panelRoles.outcome, label: 'Value', help: 'The value of each series. Empty cells are imputed.' },
    unit: { ...panelRoles.unit, label: 'Series', help: 'Which series, country or asset a row belongs to.' },
    fold: foldRole,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The paper's few EM steps, and its outlier rule of 10 interquartile ranges.",
      options: { iterations: 'paper', outlierIqr: 10 },
      departure: 'The paper stops after a few EM steps and treats values beyond 10 interquartile ranges as missing.',
    },
  ],
  tables: {
    eigenvalues: { title: 'Factors', term: 'Factor', fields: { value: 'Eigenvalue', share: 'Share of variation' } },
    selected: {
      title: 'Number of factors by rule',
      term: 'Rule',
      terms: selectorLabels,
      fields: { factors: 'Factors' },
    },
    forecast: {
      title: 'Forecast from the last period',
      term: 'Predictors',
      terms: { em: 'Factor from all series', balanced: 'Factor from complete series', ar: 'Own past only' },
      fields: { estimate: 'Forecast', mse: 'Past mean squared error' },
    },
    criteria: {
      title: 'Criteria',
      term: 'Factors',
      fields: { eigenvalue: 'Eigenvalue', ...validationFields, v: 'V', 'ic#': 'IC#', 'pc#': 'PC#', er: 'ER', gr: 'GR' },
      note: 'V is the unexplained variance. The ratios ER and GR are maximised, the others minimised.',
      secondary: true,
    },
    cvVotes: { title: 'Cross-validation rounds won', term: 'Factors', fields: validationFields, secondary: true },
    factors: { title: 'Factor values', term: 'Period:factor', secondary: true },
    loadings: { title: 'Loadings', term: 'Series:factor', note: 'In standardized units.', secondary: true },
    imputed: {
      title: 'Imputed values',
      term: 'Series:period',
      note: 'Intervals are for the common component; a lost value also had noise of its own.',
      secondary: true,
    },
    series: { title: 'Fit by series', term: 'Series', fields: { r2: 'R²' }, secondary: true },
  },
  scalars: {
    units: 'Series',
    observedShare: 'Share observed',
    outliers: 'Outliers',
    factors: 'Factors',
    mse: 'Mean squared residual',
    r2: 'R²',
    thresholdUsed: 'Covariance threshold used',
  },
  sensitivity: {
    sweeps: [
      {
        title: 'Fit against the number of factors',
        axis: 'Factors',
        variants: range(9).map((factors) => ({ label: String(factors), options: { factors } })),
        track: { scalars: ['r2'] },
      },
      {
        title: 'Eigenvalues against the EM steps',
        axis: 'Steps',
        variants: [0, 1, 2, 5, 10, 'converge'].map((iterations) => ({
          label: iterations === 'converge' ? 'Converged' : String(iterations),
          options: { iterations },
        })),
        track: { table: 'eigenvalues', field: 'value' },
      },
      {
        title: 'Number of factors against the most allowed',
        axis: 'Most factors',
        variants: [4, 6, 8, 10, 12].map((maxFactors) => ({ label: String(maxFactors), options: { maxFactors } })),
        track: { scalars: ['factors'] },
      },
    ],
  },
  example: {
    title: 'Economic indicators with gaps',
    story:
      'Simulated growth rates of 36 indicators over 60 years, driven by three factors. Some start late and others have ' +
      'scattered gaps. Cross-validation finds all three, while some of the information criteria ask for far more.',
    spec: { columns: { outcome: 'growth', unit: 'indicator', time: 'year' } },
  },
  misfit: needs({ panel: true, minUnits: 3, minPeriods: 3 }),
  equivalents,
  exampleData: economicIndicators,
  run: ({ data, options: chosen }, context) => estimateFactors(data, chosen, context),
});
