import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { procedures, regressionRoles, sharedTables, smallSampleCitations } from '../../regression/declarations';
import { countySubsidies } from '../example-data';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { options } from './options';

const effectTerms = { ATT: 'Average over treated rows', average: 'Plain mean of the lags' };

export const eventStudy = defineMethod({
  id: 'event-study',
  version: 1,
  family: 'did',
  title: 'Event study',
  summary:
    'The outcome’s path before and after treatment starts, by two-way fixed effects or by Sun and Abraham’s estimator.',
  about: [
    'Regresses the outcome on fixed effects, any covariates and a dummy for each event time but the reference. Event time 0 is the first ' +
      'treated period. The leads show whether treated and comparison units were already drifting apart. The panel may be unbalanced, with several rows for a unit and period.',
    'With several cohorts whose effects differ, a two-way fixed-effects coefficient mixes effects from other event times. Sun and Abraham’s ' +
      'estimator gives each cohort its own dummies and averages them by the cohorts’ sizes. It compares with the never treated; if there are none, ' +
      'the last cohort takes their place and the periods from its start are dropped.',
    'Event times outside the window are pooled into its ends or dropped; they never join the reference unseen. A dummy that the other dummies ' +
      'and the fixed effects determine is refused, because dropping it would change what every coefficient means.',
    'Standard errors, degrees of freedom and the wild bootstrap are those of the regression method. Report the first test of the leads: under CR2 it is ' +
      'the AHT test, while the conventional test beside it rejects far too often when leads are many. A test that does not reject is weak evidence of parallel trends.',
    'Differences from other software. The default standard error is CR2, where fixest and Stata use CR1S. Cohort shares are taken as fixed; ' +
      'eventstudyinteract adds their sampling variance. Under Sun and Abraham a binned end averages cells of the saturated regression, where fixest bins before ' +
      'estimating. A cohort at or before the first period is always treated and an empty one is never treated; fixest treats the first as never treated and drops the second.',
  ],
  checkedAgainst:
    'Reference values from R’s fixest and clubSandwich, a regression on explicit dummies, and a noise-free design with known effects.',
  citations: [
    {
      key: 'sun2021estimating',
      authors: ['Sun, Liyang', 'Abraham, Sarah'],
      year: 2021,
      title: 'Estimating Dynamic Treatment Effects in Event Studies with Heterogeneous Treatment Effects',
      journal: 'Journal of Econometrics',
    },
    smallSampleCitations[0],
  ],
  roles: { ...panelRoles, ...treatmentRoles, covariates: role.covariates, ...regressionRoles },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'The usual clustered standard errors of fixest and Stata, with G−1 degrees of freedom.',
      options: { vcov: 'CR1S' },
      departure: 'Published event studies mostly report CR1S standard errors with G−1 degrees of freedom.',
    },
  ],
  tables: {
    effect: { title: 'Average effect', term: 'Effect', terms: effectTerms },
    event: {
      title: 'Effects by event time',
      term: 'Event time',
      fields: { observations: 'Rows', units: 'Units', cohorts: 'Cohorts', binned: 'Pooled', reference: 'Reference' },
    },
    tests: {
      title: 'Joint tests',
      term: 'Hypothesis',
      note: 'With many terms and few treated clusters the conventional test rejects too often.',
    },
    bootstrap: { ...sharedTables.bootstrap, terms: effectTerms },
    cohort: { title: 'Effects by cohort', term: 'First treated' },
    coefficients: { title: 'Covariates', term: 'Covariate', secondary: true },
    groupTime: { title: 'Effects by cohort and period', term: 'Cohort and period', secondary: true },
    covariance: sharedTables.covariance,
  },
  scalars: {
    neverTreated: 'Never-treated units',
    alwaysTreated: 'Units treated from the start',
    criticalValue: 'Critical value of the bands',
  },
  sensitivity: {
    trends: { bands: false, bootstrap: 'none' },
    inference: procedures,
    quick: { draws: 399, bands: false },
    influence: ['cluster', 'cohort', 'period'],
    estimators: [
      {
        label: 'Event study, two-way fixed effects',
        options: { estimator: 'twfe' },
        estimand: 'the mean of the lags’ coefficients, each of which can mix in effects from other event times',
      },
      { label: 'Sun and Abraham', options: { estimator: 'sunAbraham' } },
    ],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { vcov: 'iid', df: null, bootstrap: 'none', bands: false },
  },
  example: {
    title: 'A wage subsidy, year by year',
    story:
      'Simulated data on 240 counties in 40 states, 18 of which adopt a wage subsidy in 2013, 2015 or 2016. Nothing happens before ' +
      'adoption. The true effect on log employment is 0.04 in the first year and grows by 0.02 a year. The far leads and lags rest on ' +
      'one cohort, and their intervals are wider.',
    spec: {
      columns: { outcome: 'log_jobs', unit: 'county', time: 'year', cohort: 'first_year', cluster: 'state' },
      options: { estimator: 'sunAbraham' },
    },
  },
  misfit: needs({ minUnits: 2, minPeriods: 2, adoption: {} }),
  equivalents,
  exampleData: countySubsidies,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
