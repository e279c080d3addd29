import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { optionalUnit, role, treatmentRoles } from '../../../contract/roles';
import { cohortTableInfo, controlLabels } from '../cells/cohort-tables';
import { santAnnaZhao } from '../citations';
import { countySubsidies } from '../example-data';
import { estimateStaggered } from './estimate';
import { equivalents } from './equivalents';
import { inferenceLabels, options } from './options';

export const csdid = defineMethod({
  id: 'csdid',
  version: 1,
  family: 'did',
  title: "Callaway-Sant'Anna",
  summary:
    'Effects by cohort and by time since treatment when units adopt at different dates, free of bad comparisons.',
  about: [
    'Each cohort in each period is compared with units not treated by then, from its last untreated period, by a two-period ' +
      'doubly robust estimator. These cells are then averaged by event time, cohort and period, and overall. Errors allow for ' +
      'the controls that cells share and for the estimated cohort sizes. Units must stay treated, and trends must be parallel ' +
      'given the covariates, which are read from the earlier period of each cell.',
    'Units with no clean period are dropped. If nobody is never treated, the last cohort is the control and its treated ' +
      'periods are dropped. A cell fails, and leaves every average, when a group is empty, a regression is singular or an ' +
      'unweighted score reaches 0.999; comparison units with scores of 0.995 or more get no weight.',
    'The bootstrap gives simultaneous bands. The cluster jackknife redoes everything without each cluster, centres on the ' +
      'full-sample estimate and uses t with one degree of freedom fewer than the clusters. Prefer it below about 40 clusters ' +
      'or 8 treated ones. The pre-trend test always uses the analytic covariance; not rejecting is weak evidence.',
    "Differences from R's did 2.5: its default overall effect is the mean over cohorts; it stops averaging at a failed cell; " +
      'with gaps in time it counts the last event time in observed periods for two of the averages, where here it is always ' +
      'in time units; and with DRDID 1.2.3 its doubly robust cross-section errors carry a sign slip. On unbalanced panels ' +
      "Stata's csdid keeps the units seen in both periods of a cell, a third sample that is not offered here.",
    'The jackknife paper calls the simple average equal-weighted; in its packages, and here, it is weighted by cohort size. Its ' +
      'Table 5 does not come out of the public county file with the covariates it lists.',
  ],
  checkedAgainst:
    'R did 2.5.1 on panels, unbalanced panels and cross-sections; the jackknife against full refits without each cluster, ' +
    'and against didjack; analytic errors against numerical derivatives.',
  citations: [
    {
      key: 'callaway2021',
      authors: ['Callaway, Brantly', "Sant'Anna, Pedro H. C."],
      year: 2021,
      title: 'Difference-in-Differences with Multiple Time Periods',
      journal: 'Journal of Econometrics',
    },
    santAnnaZhao,
    {
      key: 'karim2026',
      authors: ['Karim, Sunny R.', 'Nielsen, Morten Ørregaard', 'MacKinnon, James G.', 'Webb, Matthew D.'],
      year: 2026,
      title: 'Improved Inference for CSDID Using the Cluster Jackknife',
    },
  ],
  roles: {
    outcome: role.outcome,
    unit: optionalUnit,
    time: role.time,
    ...treatmentRoles,
    covariates: role.covariates,
    cluster: { ...role.cluster, help: 'Usually the level at which treatment is assigned.' },
    weights: role.weights,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The defaults of R's did: the overall effect is the mean over cohorts.",
      options: { aggregate: 'cohort' },
      departure: "The headline is not the mean over cohorts, which R's did reports by default.",
    },
  ],
  tables: {
    ...cohortTableInfo,
    tests: {
      title: 'Pre-trend test',
      term: 'Test',
      terms: { preTrend: 'All cells before treatment are zero' },
      note: 'Wald chi-square with the analytic covariance. Not rejecting is weak evidence of parallel trends.',
    },
    leaveOneOut: { title: 'Leaving out one cluster', term: 'Cluster', fields: { treated: 'Treated' }, secondary: true },
  },
  scalars: {
    criticalGroupTime: 'Band multiple, cells',
    criticalEvent: 'Band multiple, event times',
    criticalCohort: 'Band multiple, cohorts',
    criticalCalendar: 'Band multiple, periods',
  },
  sensitivity: {
    trends: { basePeriod: 'universal', inference: 'analytic' },
    inference: Object.entries(inferenceLabels).map(([inference, label]) => ({
      label,
      options: { inference },
      needs: inference === 'jackknife' ? 'severalTreated' : 'manyClusters',
    })),
    influence: ['cluster', 'cohort', 'period'],
    estimators: Object.entries(controlLabels).map(([control, label]) => ({
      label: `Callaway-Sant'Anna, ${label.toLowerCase()}`,
      options: { control },
    })),
    placebos: ['time', 'space'],
    calibration: true,
    quick: { draws: 499 },
    pointOnly: { inference: 'analytic' },
  },
  example: {
    title: 'A wage subsidy, state by state',
    story:
      'Simulated employment in 240 counties. Eighteen of 40 states adopt a wage subsidy in 2013, 2015 or 2016; it raises log ' +
      'employment by 0.04 at once and by 0.02 more each year. The leads should be flat and the effects should climb.',
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'county',
        time: 'year',
        cohort: 'first_year',
        covariates: ['log_pop'],
        cluster: 'state',
      },
    },
  },
  misfit: (design) => needs({ panel: design.units > 0, minPeriods: 2, adoption: {} })(design),
  equivalents,
  exampleData: countySubsidies,
  run: ({ data, options: chosen }, context) => estimateStaggered(data, chosen, context),
});
