import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { regressionRoles, sharedTables } from '../../regression/declarations';
import { countySubsidies } from '../example-data';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { options, varianceLabels } from './options';

export const imputationDid = defineMethod({
  id: 'imputation-did',
  version: 1,
  family: 'did',
  title: 'Imputation difference-in-differences',
  summary: 'Predicts each treated row’s untreated outcome from the untreated rows, and averages the gaps.',
  about: [
    'Fits unit and period effects, and any covariates, to the untreated rows only. The gap between a treated row and its prediction estimates ' +
      'that row’s effect, and the gaps are averaged overall, by time since treatment and by cohort. Effects may differ freely between units and over ' +
      'time. Parallel trends must hold in every untreated period, which is a stronger assumption than that of Callaway and Sant’Anna and gives tighter intervals.',
    'A unit with a single untreated row is kept. A treated row is dropped, and counted, when its unit or its period has no untreated row or no untreated rows link the two.',
    'Both standard errors allow for the first stage. Borusyak, Jaravel and Spiess measure noise around each cohort’s mean in each period, so a cohort of one cluster ' +
      'seems to have none; Gardner measures it around the reported mean. Neither has a small-sample factor, and with 40 clusters 95% intervals cover about 93% of the time.',
    'The leads come from a separate regression on the untreated rows, measured against earlier periods. They test parallel trends but do not share ' +
      'the lags’ baseline, so they are not offered to the analysis of trend violations.',
    'Differences from other software. did2s plots mean first-stage residuals as leads, which are shrunk towards zero. With weights, R’s ' +
      'didimputation 0.5.0 gives other standard errors, because it multiplies the design by the weights and not by their roots.',
  ],
  checkedAgainst:
    'Reference values for the castle-doctrine and divorce panels, the estimator’s formulas written out with explicit dummies, and a noise-free design with known effects.',
  citations: [
    {
      key: 'borusyak2024revisiting',
      authors: ['Borusyak, Kirill', 'Jaravel, Xavier', 'Spiess, Jann'],
      year: 2024,
      title: 'Revisiting Event-Study Designs: Robust and Efficient Estimation',
      journal: 'Review of Economic Studies',
    },
    { key: 'gardner2022two', authors: ['Gardner, John'], year: 2022, title: 'Two-Stage Differences in Differences' },
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: role.covariates,
    ...regressionRoles,
    cluster: role.cluster,
  },
  options,
  tables: {
    effect: { title: 'Average effect on the treated', term: 'Effect' },
    event: { title: 'Effects by event time', term: 'Event time' },
    tests: { title: 'Pre-trend test', term: 'Hypothesis', terms: { pretrend: 'All leads are zero' } },
    cohort: { title: 'Effects by cohort', term: 'First treated' },
    coefficients: { title: 'Covariates, fitted to the untreated rows', term: 'Covariate', secondary: true },
    covariance: sharedTables.covariance,
  },
  scalars: { treatedObservations: 'Treated rows imputed', droppedTreated: 'Treated rows that could not be imputed' },
  sensitivity: {
    trendsFrom: { method: 'event-study', options: { estimator: 'sunAbraham' } },
    inference: Object.entries(varianceLabels).map(([variance, label]) => ({
      label,
      options: { variance },
      needs: 'manyClusters',
    })),
    influence: ['cluster', 'cohort', 'period'],
    estimators: [{ label: 'Borusyak-Jaravel-Spiess imputation', options: {} }],
    placebos: ['time', 'space'],
    calibration: true,
    quick: { leads: 0 },
    pointOnly: { leads: 0, horizons: 0 },
  },
  example: {
    title: 'A wage subsidy, against imputed employment',
    story:
      'Simulated data on 240 counties in 40 states, 18 of which adopt a wage subsidy in 2013, 2015 or 2016. The true effect on log employment ' +
      'is 0.04 in the first year and grows by 0.02 a year. See each cohort’s observed path leave its imputed one when the subsidy starts.',
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'county',
        time: 'year',
        cohort: 'first_year',
        covariates: ['income_growth'],
        cluster: 'state',
      },
    },
  },
  misfit: needs({ minUnits: 2, minPeriods: 2, adoption: {} }),
  equivalents,
  exampleData: countySubsidies,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
