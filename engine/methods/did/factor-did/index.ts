import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { cohortTableInfo } from '../cells/cohort-tables';
import { estimateFactorDid } from './estimate';
import { storeOpenings } from './example';
import { options, seLabels } from './options';

export const factorDid = defineMethod({
  id: 'factor-did',
  version: 1,
  family: 'did',
  title: 'Brown-Butts factor DiD',
  summary:
    'Staggered treatment effects when treated units are more exposed to common shocks, in a panel with few periods.',
  about: [
    'Common shocks (factors) are estimated from the never treated by quasi-long differencing, with unit characteristics as ' +
      "instruments for exposure to them. Each cohort's exposure is read from its own periods before treatment, and its untreated " +
      'path is imputed. Many units are needed, but few periods. The panel must be balanced, and covariates must not respond to ' +
      'treatment. Periods are counted by position.',
    'The number of factors is the first at which the moment conditions are not rejected. Estimates can change much with it, ' +
      'even in sign, so look at the plot of other models. With unit and period effects, the test at zero factors asks whether ' +
      'two-way fixed effects suffice; the test of equal loadings asks whether they are consistent although factors exist. Leads ' +
      'are in-sample residuals, so they are no pre-trend test and cannot feed a trend sensitivity analysis.',
    "Differences from the authors' QLD.jl: its errors leave out the noise of the estimated period effects and cohort shares, and " +
      'its factor test uses raw instruments and too many degrees of freedom, so with two-way effects its intervals can be far ' +
      'too narrow or too wide. The default corrects these, and may choose another number of factors. QLD.jl also averages event ' +
      'time -1 into its overall effect; neither version here does. The paper gives no recipe for trend covariates, the test of ' +
      'equal loadings, or the error of slopes with known factors; those here are our own.',
  ],
  checkedAgainst:
    "The authors' published Walmart estimates and standard errors, an independent calculation for the other options, and " +
    'the second step against a pseudo-inverse version.',
  citations: [
    {
      key: 'brown2025',
      authors: ['Brown, Nicholas L.', 'Butts, Kyle'],
      year: 2025,
      title: 'Dynamic Treatment Effect Estimation with Interactive Fixed Effects and Short Panels',
    },
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    instruments: {
      label: 'Instruments',
      help: 'Fixed unit characteristics that track exposure to common shocks. They are not instruments for treatment.',
      accepts: 'any',
      many: true,
    },
    covariates: {
      ...role.covariates,
      help: 'Variables that change over time, with constant slopes. They must not respond to treatment.',
    },
    cluster: role.cluster,
    trendCovariates: {
      label: 'Trend covariates',
      help: 'Fixed characteristics with a slope for each period.',
      accepts: 'any',
      many: true,
      advanced: true,
    },
    factors: {
      label: 'Known factors',
      help: 'Series that are the same for all units.',
      accepts: 'number',
      many: true,
      advanced: true,
    },
    proxies: {
      label: 'Proxies',
      help: 'Variables whose never-treated means stand in for the factors.',
      accepts: 'number',
      many: true,
      advanced: true,
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The errors and factor test of the authors' code, which give the paper's figures.",
      options: { variant: 'authors' },
      departure:
        "Errors and the factor test allow for the estimated period effects and cohort shares; the authors' code does not.",
    },
  ],
  tables: {
    effect: cohortTableInfo.effect,
    event: { ...cohortTableInfo.event, fields: { units: 'Units', counterfactual: 'Imputed' } },
    factorTests: {
      title: 'How many factors',
      term: 'Factors',
      note: 'Tests of the moment conditions. A small p asks for more factors.',
    },
    tests: {
      title: 'Tests',
      term: 'Test',
      terms: { loadings: 'Cohorts are as exposed as the never treated', anticipation: 'No anticipation' },
      note: 'Wald chi-square.',
    },
    coefficients: { title: 'Covariates', term: 'Variable' },
    cohort: cohortTableInfo.cohort,
    calendar: cohortTableInfo.calendar,
    groupTime: cohortTableInfo.groupTime,
    factors: {
      title: 'Factors',
      term: 'Period',
      fields: { 'factor#': 'Factor #' },
      note: 'Only their span has meaning.',
      secondary: true,
    },
  },
  scalars: {
    factors: 'Factors',
    neverTreated: 'Never treated',
    prePeriods: 'Periods before any treatment',
    criticalValue: 'Band multiple',
  },
  sensitivity: {
    inference: (['analytic', 'bootstrap'] as const).map((se) => ({
      label: seLabels[se],
      options: { se },
      needs: 'manyClusters',
    })),
    influence: ['cluster', 'cohort', 'period'],
    estimators: [{ label: 'Brown-Butts factor imputation', options: {} }],
    eventGaps: true,
    calibration: true,
    quick: { bands: false, draws: 99 },
    placebos: ['time', 'space'],
    pointOnly: { bands: false, draws: 9 },
    sweeps: [
      {
        title: 'Number of factors',
        axis: 'Factors',
        variants: [0, 1, 2, 3, 4].map((factors) => ({ label: String(factors), options: { factors } })),
        track: { table: 'effect' },
        when: { factorEstimator: ['qld', 'pca'] },
      },
    ],
  },
  example: {
    title: 'Store openings in booming counties',
    story:
      'Simulated retail employment in 500 counties. A chain opens stores where a common boom bites hardest, so trends are not ' +
      'parallel and the estimate without factors is far too high. An opening adds 0.05; one factor recovers it.',
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'county',
        time: 'year',
        cohort: 'opened',
        instruments: ['college', 'manufacturing'],
      },
    },
  },
  misfit: needs({ balanced: true, adoption: { minNeverTreated: 20, minPrePeriods: 2 } }),
  exampleData: storeOpenings,
  run: ({ data, options: chosen }, context) => estimateFactorDid(data, chosen, context),
});
