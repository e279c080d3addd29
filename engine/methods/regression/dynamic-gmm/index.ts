import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { sharedTables } from '../declarations';
import { firmEmployment } from '../example-data';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { options } from './options';
import { boundLabels } from './present';

const regressors = { accepts: 'number', many: true } as const;

export const dynamicGmm = defineMethod({
  id: 'dynamic-gmm',
  version: 1,
  family: 'regression',
  title: 'Dynamic panel GMM',
  summary:
    'Persistence and short- and long-run effects with many units and few periods, by Arellano-Bond or Blundell-Bond GMM.',
  about: [
    'With a lagged outcome among the regressors and few periods, the within estimator is biased. Difference GMM removes the unit effects by differencing and ' +
      'instruments with earlier levels. System GMM adds the equation in levels, instrumented by earlier differences. Both assume errors that are not correlated over time.',
    'Lags are built here, by period and never by row, so do not pass lagged columns. A row with a missing value is not dropped: its other values still serve as lags and instruments.',
    'First-order autocorrelation of the differenced residuals is expected; second-order is not. Instruments grow with the square of the periods. Keep them below the number ' +
      'of units, by collapsing them or limiting their depth, and read a Hansen p-value near 1 as a symptom of too many. At most 2,000 are allowed.',
    'Differences from other software. The conventions are those of Stata’s xtabond2, except that period dummies are instruments in the level equation only. Two-step errors have ' +
      'Windmeijer’s correction; those printed by Arellano and Bond do not. What plm calls the Sargan test is Hansen’s, and after one step plm takes it at the one-step residuals. ' +
      'plm’s system estimator has no intercept without period effects, gives each exogenous covariate two moments, instruments the level equation by the ' +
      'once-lagged difference even for a predetermined column, and leaves the level residuals out of its autocorrelation tests.',
  ],
  checkedAgainst:
    'Reference values from R’s plm and pydynpd for the employment equations of Arellano and Bond, and a calculation with explicit instrument matrices on a panel with holes.',
  citations: [
    {
      key: 'arellano1991some',
      authors: ['Arellano, Manuel', 'Bond, Stephen'],
      year: 1991,
      title:
        'Some Tests of Specification for Panel Data: Monte Carlo Evidence and an Application to Employment Equations',
      journal: 'Review of Economic Studies',
    },
    {
      key: 'blundell1998initial',
      authors: ['Blundell, Richard', 'Bond, Stephen'],
      year: 1998,
      title: 'Initial Conditions and Moment Restrictions in Dynamic Panel Data Models',
      journal: 'Journal of Econometrics',
    },
    {
      key: 'windmeijer2005finite',
      authors: ['Windmeijer, Frank'],
      year: 2005,
      title: 'A Finite Sample Correction for the Variance of Linear Efficient Two-Step GMM Estimators',
      journal: 'Journal of Econometrics',
    },
  ],
  roles: {
    ...panelRoles,
    endogenous: {
      ...regressors,
      label: 'Endogenous regressors',
      help: 'May be correlated with the current error and past ones.',
    },
    predetermined: {
      ...regressors,
      label: 'Predetermined regressors',
      help: 'May respond to past errors, but not to the current one.',
    },
    covariates: { ...regressors, label: 'Exogenous covariates', help: 'Uncorrelated with the errors of every period.' },
    cluster: {
      ...role.cluster,
      help: 'Errors are always clustered by the unit; no other column can be used.',
      advanced: true,
    },
  },
  declinedRoles: { weights: 'GMM chooses its own weights for the moments: remove the column.' },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'Two-step standard errors without Windmeijer’s correction, as Arellano and Bond printed them. They are far too small.',
      options: { vcov: 'classical' },
      departure: 'Arellano and Bond printed two-step standard errors without Windmeijer’s correction.',
    },
    {
      id: 'plm',
      label: 'As plm',
      help: 'Each exogenous covariate is an instrument in each equation of system GMM. With a predetermined column, or without period effects, plm’s system estimates still differ.',
      options: { exogenousMoments: 'separate' },
    },
  ],
  tables: {
    coefficients: { ...sharedTables.coefficients, note: 'L1 marks the value one period earlier.' },
    longRun: { title: 'Long-run effects', term: 'Regressor' },
    tests: {
      title: 'Tests',
      term: 'Null hypothesis',
      terms: {
        ar1: 'No first-order autocorrelation',
        ar2: 'No second-order autocorrelation',
        hansen: 'Instruments are valid (Hansen)',
        sargan: 'Instruments are valid (Sargan)',
        levels: 'Level instruments are valid',
        wald: 'All slopes are zero',
      },
      fields: { df1: 'df' },
      note: 'Autocorrelation is that of the differenced residuals, where the first order is expected to reject. Sargan’s test assumes errors of equal variance.',
    },
    bounds: { title: 'Persistence by least squares', term: 'Estimator', terms: boundLabels, secondary: true },
    instruments: {
      title: 'Instruments',
      term: 'Column',
      fields: { lags: 'Enters as', count: 'Instruments', inLevels: 'Of which for levels' },
      secondary: true,
    },
    covariance: sharedTables.covariance,
  },
  scalars: {
    differencedObservations: 'Differenced observations',
    instruments: 'Instruments',
    parameters: 'Parameters',
  },
  sensitivity: {
    inference: [
      { label: 'Two steps, Windmeijer', options: { steps: 2, vcov: 'robust' } },
      { label: 'One step, robust', options: { steps: 1, vcov: 'robust' } },
    ],
    sweeps: [
      {
        title: 'Fewer instruments',
        axis: 'Instruments',
        variants: [
          { label: 'All lags', options: { maxLag: null, collapse: false } },
          ...[4, 3, 2].map((maxLag) => ({ label: `Up to lag ${maxLag}`, options: { maxLag, collapse: false } })),
          { label: 'Collapsed', options: { maxLag: null, collapse: true } },
        ],
        track: { table: 'coefficients' },
      },
    ],
  },
  example: {
    title: 'How fast firms adjust employment',
    story:
      'Simulated data on 300 firms over seven years. Log employment truly keeps 0.6 of its last value, and moves by −0.3 with the log wage and by 0.25 with ' +
      'log demand. Wages respond to last year’s shocks, so they are predetermined. Pooled least squares overstates the persistence and the within estimator understates it.',
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'firm',
        time: 'year',
        predetermined: ['log_wage'],
        covariates: ['log_demand'],
      },
      options: { estimator: 'system' },
    },
  },
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 3 }),
  equivalents,
  exampleData: firmEmployment,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
