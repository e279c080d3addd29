import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles } from '../../../contract/roles';
import { range } from '../../../numerics/vector';
import { foldRole } from '../roles';
import { estimateConditional } from './estimate';
import { stockReturns } from './example';
import { modelLabels, options } from './options';
import { measureLabels } from './present';

export const conditionalFactors = defineMethod({
  id: 'conditional-factors',
  version: 1,
  family: 'factors',
  title: 'Conditional factor model',
  summary: 'Hidden factors whose loadings, and the pricing errors beside them, move with known characteristics.',
  about: [
    'Each period has its own coefficients on the characteristics, for all units together or for each unit. Their matrix is ' +
      'estimated by least squares with a penalty on the sum of its singular values, which is a convex problem. Its mean over ' +
      'time gives the pricing errors and its principal components the loadings and factors; the two are orthogonal.',
    'The penalty is chosen by cross-validation over cells. Factors are counted by their eigenvalues against a threshold. ' +
      'Characteristics must be lagged already, and on similar scales. Unbalanced panels and collinear characteristics are fine.',
    'Out of sample, each period is predicted from a fit to earlier periods, at the mean of the past factors. Cross-validation ' +
      'for this sees only the periods before the first prediction. Every R² is uncentred.',
    'The paper has no standard errors or tests. Estimates are shrunk, and differ from instrumented principal components.',
    'Differences from the paper: its grid of penalties and its threshold assume an error variance near 4, so by default both ' +
      "are scaled to the data. The stopping rule is tighter, and relative, so that the outcome's units do not matter. " +
      'Complete classical panels are thresholded at λ, as its objective implies, not at λ/2. A very large unit-specific model is ' +
      'held as thin factors; its cross-validation then stops once the error has risen twice running, and skips a penalty of 0. ' +
      'A penalty so low that those factors pass 20 million numbers is refused.',
  ],
  checkedAgainst:
    'An independent solver of the same convex problems, certified by the duality gap, on simulated panels, Penn World Table ' +
    'growth and portfolio returns.',
  citations: [
    {
      key: 'chen2022unified',
      authors: ['Chen, Qihui'],
      year: 2022,
      title: 'A Unified Framework for Estimation of High-dimensional Conditional Factor Models',
    },
  ],
  roles: {
    ...panelRoles,
    covariates: {
      label: 'Characteristics',
      help: 'What is known of each unit before the period starts, such as lagged size or momentum.',
      accepts: 'number',
      many: true,
    },
    states: {
      label: 'States',
      help: 'Variables that all units share in a period, such as a lagged interest rate.',
      accepts: 'number',
      many: true,
    },
    fold: foldRole,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The paper's grid of penalties, threshold and tolerance.",
      options: { penaltyGrid: 'paper', threshold: 'paper', tolerance: 1e-5 },
      departure:
        'The paper fixes its penalty grid and threshold for an error variance near 4, and stops at a tolerance of 1e-5.',
    },
  ],
  tables: {
    coefficients: {
      title: 'Pricing errors and loadings',
      term: 'Term',
      fields: { alpha: 'Pricing error', 'beta#': 'Factor #' },
    },
    factorSummary: { title: 'Factors', term: 'Factor', fields: { mean: 'Mean (premium)', sd: 'Std. deviation' } },
    outOfSample: { title: 'Out-of-sample fit', term: 'Measure', terms: measureLabels, fields: { r2: 'R²' } },
    fit: { title: 'In-sample R²', term: 'Factors', fields: measureLabels, secondary: true },
    blocks: {
      title: 'Where each factor shows',
      term: 'Factor',
      fields: { intercepts: 'Own intercepts', slopes: 'Shared slopes' },
      note: 'The multiple correlation with the factors of one block of coefficients alone.',
      secondary: true,
    },
    eigenvalues: { title: 'Eigenvalues', term: 'Factor', secondary: true },
    crossValidation: {
      title: 'Cross-validation',
      term: 'Candidate',
      fields: { penalty: 'Penalty', mse: 'Mean squared error' },
      secondary: true,
    },
    factors: { title: 'Factor values', term: 'Period:factor', secondary: true },
  },
  scalars: {
    regressors: 'Terms',
    factors: 'Factors',
    r2: 'R²',
    penalty: 'Penalty',
    penaltyMax: 'Penalty that leaves nothing',
    forecastPenalty: 'Penalty for predictions',
    lambda: 'λ',
    objective: 'Objective',
    nuclearNorm: 'Nuclear norm',
    mse: 'Mean squared residual',
    threshold: 'Eigenvalue threshold',
    thresholdFactors: 'Factors above it',
  },
  sensitivity: {
    sweeps: [
      {
        title: 'Pricing errors against the number of factors',
        axis: 'Factors',
        variants: range(6).map((factors) => ({ label: String(factors), options: { factors, forecastFrom: null } })),
        track: { table: 'coefficients', field: 'alpha' },
        when: { model: ['homogeneous'] },
      },
      {
        title: 'In-sample fit by model',
        axis: 'Model',
        variants: (['homogeneous', 'semiparametric', 'unconstrained'] as const).map((model) => ({
          label: modelLabels[model],
          options: { model, forecastFrom: null },
        })),
        track: { table: 'fit', field: 'total' },
        when: { model: ['homogeneous', 'semiparametric', 'unconstrained'] },
      },
      {
        title: 'Fit by functional form',
        axis: 'Inner knots',
        variants: range(4).map((knots) => ({
          label: String(knots),
          options: { basis: 'spline', knots, forecastFrom: null },
        })),
        track: { scalars: ['r2', 'factors'] },
        when: { model: ['homogeneous', 'semiparametric'] },
      },
    ],
  },
  slow: true,
  example: {
    title: 'Risk or mispricing in stock returns',
    story:
      'Simulated monthly returns of 60 stocks, driven by two factors. Small stocks load more on the first and value stocks on ' +
      'the second. Momentum earns a return that no factor explains, so it shows as a pricing error; turnover does nothing.',
    spec: {
      columns: {
        outcome: 'excess_return',
        unit: 'stock',
        time: 'month',
        covariates: ['size', 'value', 'momentum', 'turnover'],
      },
      options: { transform: 'standardize', forecastFrom: 49 },
    },
  },
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 2 }),
  exampleData: stockReturns,
  run: ({ data, options: chosen }, context) => estimateConditional(data, chosen, context),
});
