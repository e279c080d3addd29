import { defineMethod } from '../../../contract/method';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { familyTables } from '../labels';
import { equivalents } from './equivalents';
import { estimatorLabels, inferenceLabels, options } from './options';
import { runSdid } from './run';

const fitLabels = {
  noise: 'Noise level',
  zeta: 'Penalty ζ',
  zetaUnit: 'Unit penalty ζ',
  zetaTime: 'Time penalty ζ',
  effectiveControls: 'Effective controls',
  effectivePeriods: 'Effective periods',
};

const procedures = [
  ['placebo', 'alikeClusters'],
  ['bootstrap', 'manyClusters'],
  ['jackknife', 'manyClusters'],
  ['cellJackknife', 'independence'],
  ['blockJackknife', 'manyPeriods'],
] as const;

export const sdid = defineMethod({
  id: 'sdid',
  version: 1,
  family: 'synthetic',
  title: 'Synthetic difference-in-differences',
  summary:
    'The average effect on the treated when parallel trends is doubtful: controls and earlier periods are reweighted before differencing.',
  about: [
    'Unit weights make the controls run parallel to the treated units before treatment. Time weights pick the earlier periods that best resemble the later ones among the controls. The estimate is the difference in differences on the panel so weighted. It needs a balanced panel and never-treated controls, and assumes that what drives untreated outcomes is well described by a few common factors.',
    'With several adoption dates, each cohort is fitted against the never-treated on all periods, and cohorts are averaged by their number of treated cells. Event-time effects average the cohorts that reach them, by their number of units. Leads are measured from the time-weighted earlier level and were fitted, so small leads are no test of the design.',
    'The weights are the exact optimum. The R package synthdid and Stata\'s sdid stop their iteration early, usually at its step limit: on Proposition 99 they give -15.604 for our -15.605, and for synthetic control -19.62 for our -19.51. The preset "As published" repeats that iteration. Periods count by position, whereas Stata counts calendar years in the penalty.',
    'Placebo inference lists every assignment when there are no more than the replications asked for; the packages always draw at random. It assumes equal noise in treated and control units. The bootstrap and jackknife need several treated units. The jackknife holds the weights fixed, and is not valid for synthetic control. The cell and block jackknives hold fixed any slopes estimated outside the weighted regression; blocks run from the first period without overlap, and those with no weight are not counted.',
    'Covariates adjust the outcome and never steer the weights. By default their slopes come from a two-way regression on the never-treated, whereas the packages estimate them jointly with the weights by gradient steps that often do not converge. Every placebo, bootstrap and unit jackknife refit estimates the slopes again.',
    'The 2019 working paper defines another estimator, with no intercept in the unit weights. It is offered with its kernel, threshold, nearest-neighbour and bounded-norm weights; its weighted factor model is not.',
  ],
  checkedAgainst:
    "The R package synthdid and published Stata output, under the packages' iteration; independent quadratic programs for the exact weights; Table 3 of the working paper; and dummy-variable regressions for covariates and jackknives.",
  citations: [
    {
      key: 'arkhangelsky2021synthetic',
      authors: ['Arkhangelsky, Dmitry', 'Athey, Susan', 'Hirshberg, David A.', 'Imbens, Guido W.', 'Wager, Stefan'],
      year: 2021,
      title: 'Synthetic Difference-in-Differences',
      journal: 'American Economic Review',
    },
    {
      key: 'clarke2024synthetic',
      authors: ['Clarke, Damian', 'Pailañir, Daniel', 'Athey, Susan', 'Imbens, Guido'],
      year: 2024,
      title: 'On Synthetic Difference-in-Differences and Related Estimation Methods in Stata',
      journal: 'The Stata Journal',
    },
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: { ...role.covariates, help: 'Variables that change over time within units. They adjust the outcome.' },
    cluster: {
      ...role.cluster,
      help: 'Groups of units that are resampled together.',
      advanced: true,
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The iteration and the fixed penalty of the authors' R package.",
      options: { solver: 'synthdid', resamplePenalty: 'fixed' },
      departure:
        'The R package synthdid stops its iteration short of the optimal weights and keeps one penalty in every draw, so its digits differ.',
    },
    {
      id: 'stata',
      label: "As Stata's sdid",
      help: "The packages' iteration, with covariates estimated beside the weights.",
      options: { solver: 'synthdid', covariateMethod: 'optimized' },
    },
    {
      id: 'draft',
      label: 'Working paper (2019)',
      help: 'The estimator of the February 2019 draft.',
      options: { version: '2019' },
    },
  ],
  tables: {
    effect: familyTables.effect,
    comparison: { title: 'Estimators side by side', term: 'Estimator', terms: estimatorLabels },
    tests: {
      title: 'Placebo checks',
      term: 'Check',
      terms: { placeboRank: 'Rank among placebos', placeboInTime: 'Placebo in time' },
      fields: { from: 'Pretended start' },
    },
    coefficients: { title: 'Covariate slopes', term: 'Covariate' },
    cohort: { title: 'Effect by cohort', term: 'First treated', secondary: true },
    event: { title: 'Effect by event time', term: 'Periods since treatment', secondary: true },
    unitWeights: familyTables.unitWeights,
    timeWeights: { title: 'Time weights', term: 'Period', fields: { estimate: 'Weight' }, secondary: true },
    path: familyTables.path,
    cohortFit: { title: 'Penalties and weights by cohort', term: 'First treated', fields: fitLabels, secondary: true },
    validation: {
      title: 'One-step prediction errors (RMSE)',
      term: 'Unit',
      fields: { did: 'DiD', sc: 'Synthetic control', sdid: 'Synthetic DiD' },
      secondary: true,
    },
  },
  scalars: { ...fitLabels, treatedUnits: 'Treated units', replications: 'Replications' },
  sensitivity: {
    inference: procedures.map(([inference, needs]) => ({
      label: inferenceLabels[inference],
      options: { inference },
      needs,
    })),
    quick: { replications: 50, placeboInTime: false, validationPeriods: 0 },
    influence: ['donor', 'cohort'],
    estimators: (['sdid'] as const).map((estimator) => ({
      label: estimatorLabels[estimator],
      options: { estimator },
    })),
    placebos: ['time', 'space'],
    calibration: true,
    eventGaps: true,
    pointOnly: { inference: 'none', placeboInTime: false, validationPeriods: 0 },
    sweeps: [
      {
        title: 'Penalty on the unit weights',
        axis: 'Multiple of the noise level',
        variants: [0.1, 0.5, 1, 2, 5, 20].map((etaUnit) => ({ label: String(etaUnit), options: { etaUnit } })),
        track: { table: 'effect' },
        when: { version: ['2021'], estimator: ['sdid', 'sc', 'difp'] },
      },
    ],
  },
  example: {
    title: 'An energy levy in one region',
    story:
      'Simulated energy use in 25 regions. One brings in a levy in 2012 that lowers its use by 6. Its use was growing faster ' +
      'than average, so plain difference-in-differences misses much of the effect; the weights pick regions on a like path.',
    spec: { columns: levyColumns },
  },
  misfit: donorMisfit({ minNeverTreated: 2, minPrePeriods: 2 }),
  equivalents,
  exampleData: () => levyExample({ seed: 11, donors: 24, years: [1992, 2012, 2019], effect: -6, shock: 0.6 }),
  run: ({ data, options: chosen }, context) => runSdid(data, chosen, context),
});
