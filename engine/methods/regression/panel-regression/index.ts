import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { sharedTables, smallSampleCitations, varianceNeeds } from '../declarations';
import { workerWages } from '../example-data';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { modelLabels, options, panelVariances } from './options';
import { testLabels } from './tests';

export const panelRegression = defineMethod({
  id: 'panel-regression',
  version: 1,
  family: 'regression',
  title: 'Fixed, random and pooled panel models',
  summary:
    'The textbook linear panel models side by side, with tests for choosing between them and for correlated errors.',
  about: [
    'Fits one of six models: pooled least squares, the regression of unit means, the within (fixed-effects) model, first differences, random effects, ' +
      'or Mundlak’s, which adds the covariates’ unit means to random effects. Mundlak’s model has the within slopes for covariates that change and also ' +
      'estimates those that never do, though the latter still need to be uncorrelated with the unit effects.',
    'The panel may be unbalanced and have holes. The previous period is the previous one in the whole table, so a hole costs two differences. ' +
      'Units seen once are dropped from the within model only. For weights or further fixed effects use the regression method.',
    'The tests always use the whole sample in levels, whichever model is shown. To choose between fixed and random effects read the Mundlak test, which is ' +
      'robust to clustering; both Hausman tests assume independent errors of equal variance. Pesaran’s test is left out when there are tens of thousands of units with many patterns of missing periods.',
    'Differences from other software. Standard errors are CR2 by default, and p-values for random effects use t, where plm and xtreg default to classical errors and the normal. ' +
      'In an unbalanced panel the variance components are plm’s unless you choose xtreg’s. plm differences across holes and prints the absolute value of ' +
      'Hausman’s statistic; we do neither. The test for serial correlation is Drukker’s, as in Stata’s xtserial, not plm’s pwfdtest. Driscoll-Kraay errors have fixest’s ' +
      'small-sample factor and bandwidth; plm has no factor and xtscc another bandwidth.',
  ],
  checkedAgainst:
    'Reference values from R’s plm, fixest and clubSandwich on four published panels, and plain calculations with explicit matrices on a panel with holes.',
  citations: [
    {
      key: 'swamy1972exact',
      authors: ['Swamy, P. A. V. B.', 'Arora, S. S.'],
      year: 1972,
      title:
        'The Exact Finite Sample Properties of the Estimators of Coefficients in the Error Components Regression Models',
      journal: 'Econometrica',
    },
    {
      key: 'mundlak1978pooling',
      authors: ['Mundlak, Yair'],
      year: 1978,
      title: 'On the Pooling of Time Series and Cross Section Data',
      journal: 'Econometrica',
    },
    {
      key: 'hausman1978specification',
      authors: ['Hausman, Jerry A.'],
      year: 1978,
      title: 'Specification Tests in Econometrics',
      journal: 'Econometrica',
    },
    {
      key: 'driscoll1998consistent',
      authors: ['Driscoll, John C.', 'Kraay, Aart C.'],
      year: 1998,
      title: 'Consistent Covariance Matrix Estimation with Spatially Dependent Panel Data',
      journal: 'Review of Economics and Statistics',
    },
    smallSampleCitations[0],
  ],
  roles: {
    ...panelRoles,
    covariates: { ...role.covariates, help: 'The explanatory variables. Text becomes categories.', required: true },
    cluster: {
      ...role.cluster,
      help: 'Groups of whole units within which errors may be correlated.',
    },
  },
  declinedRoles: { weights: 'For weighted least squares with fixed effects, use the method "regression".' },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'Classical standard errors and the variance components of plm.',
      options: { vcov: 'iid', varianceComponents: 'baltagiChang' },
      departure: 'The textbooks, plm and xtreg report classical standard errors unless told otherwise.',
    },
    {
      id: 'xtreg',
      label: 'As xtreg, clustered',
      help: 'Stata’s clustered errors and variance components.',
      options: { vcov: 'CR1S', varianceComponents: 'harmonic' },
    },
  ],
  tables: {
    coefficients: sharedTables.coefficients,
    tests: {
      title: 'Specification tests',
      term: 'Test',
      terms: testLabels,
      fields: { df1: 'df', df2: 'df2', meaning: 'A small p means' },
      note: 'The estimate is the autocorrelation of differenced residuals for Wooldridge’s test, and the mean correlation between units for Pesaran’s.',
    },
    models: { title: 'All models', term: 'Model and term', secondary: true },
    covariance: sharedTables.covariance,
  },
  scalars: {
    droppedMissing: 'Rows dropped: missing',
    lags: 'Driscoll-Kraay lags',
    sigmaUnit: 'Std. deviation of unit effects',
    sigmaError: 'Std. deviation of errors',
    rho: 'Share of variance due to units',
    thetaMin: 'Share of unit mean removed, least',
    thetaMax: 'Share of unit mean removed, most',
    corr2Within: 'R² within',
    corr2Between: 'R² between',
    corr2Overall: 'R² overall',
  },
  sensitivity: {
    inference: (['CR2', 'CR1S', 'driscollKraay', 'iid'] as const).map((vcov) => ({
      label: panelVariances[vcov],
      options: { vcov, df: null },
      needs: vcov === 'driscollKraay' ? 'manyPeriods' : varianceNeeds[vcov],
    })),
    influence: ['cluster', 'period'],
    pointOnly: { vcov: 'iid', df: null, compare: false },
    sweeps: [
      {
        title: 'The six models',
        axis: 'Model',
        variants: Object.entries(modelLabels).map(([model, label]) => ({ label, options: { model, compare: false } })),
        track: { table: 'coefficients' },
      },
    ],
  },
  example: {
    title: 'The union wage premium',
    story:
      'Simulated wages of 150 workers. Union membership truly adds 0.08 to the log wage, but abler workers join more often, so the pooled ' +
      'and between models overstate it. Mundlak’s model recovers it and still estimates the return to schooling, 0.07.',
    spec: {
      columns: { outcome: 'log_wage', unit: 'worker', time: 'year', covariates: ['union', 'tenure', 'schooling'] },
      options: { model: 'mundlak', compare: true },
    },
  },
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 2 }),
  equivalents,
  exampleData: workerWages,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
