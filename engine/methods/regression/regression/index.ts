import { defineMethod } from '../../../contract/method';
import { role, treatmentRoles } from '../../../contract/roles';
import { countySubsidies } from '../../did/example-data';
import {
  procedures,
  regressionRoles,
  sampleScalars,
  sharedTables,
  smallSampleCitations,
  varianceLabels,
} from '../declarations';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { options } from './options';

export const regression = defineMethod({
  id: 'regression',
  version: 1,
  family: 'regression',
  title: 'Regression with fixed effects',
  summary:
    'Least squares with any number of fixed effects, and cluster-robust inference that holds up when clusters are few or unequal.',
  about: [
    'Fits weighted or unweighted least squares after removing any number of fixed effects. With a treatment and effects for unit and ' +
      'time it is the two-way fixed-effects difference-in-differences. The data need not be balanced or sorted, and a unit may have several rows in a period.',
    'Rows with a missing value or a zero weight are dropped, then rows alone in a level of a fixed effect, until none is left. A covariate ' +
      'that the fixed effects or earlier columns determine is left out with a warning. The number of parameters is the exact rank of the ' +
      'model; only with three or more factors and over 2,000 levels outside the largest is it an upper bound.',
    'The default standard error is CR2, which corrects the downward bias of the usual clustered one. Each coefficient gets its own ' +
      'Satterthwaite degrees of freedom, and joint tests are the approximate Hotelling (AHT) test; the conventional CR1 test stands beside ' +
      'each. Degrees of freedom below 4 mean that very few clusters inform the estimate. With one treated cluster no standard error here is valid.',
    'The wild cluster bootstrap imposes the null, refits the fixed effects in every draw and finds its interval by inverting the test. ' +
      'With two cluster columns only CR0, CR1 and CR1S apply. CR2, CR3 and the jackknife need the parameters outside the largest fixed ' +
      'effect nested in the clusters to number at most 4,000.',
    'Differences from other software. CR2 keeps every fixed effect in the hat matrix, as the 2023 corrigendum requires under weights, and ' +
      'judges zero eigenvalues on an absolute scale, where clubSandwich can let rounding through. CR1S equals the clustered error of reghdfe, ' +
      'xtreg and fixest, or of areg when all fixed effects are counted; fixest counts levels where we count the rank. Two-way clustering uses one ' +
      'factor, from the smaller number of clusters, where sandwich uses three. CR3 has no (G−1)/G and does not refit crossing fixed effects; the ' +
      'jackknife does both. Bootstrap draws that tie with the sample count as extreme, so an enumerated p-value is 2/2^G above that of fwildclusterboot.',
  ],
  checkedAgainst:
    'Reference values from R’s clubSandwich and fixest, including the revised tables and the corrigendum of Pustejovsky and Tipton, and a ' +
    'plain calculation of every variance, test and bootstrap with explicit dummies.',
  citations: smallSampleCitations,
  roles: {
    outcome: role.outcome,
    unit: { ...role.unit, required: false },
    time: { ...role.time, required: false },
    ...treatmentRoles,
    covariates: role.covariates,
    ...regressionRoles,
  },
  options,
  presets: [
    {
      id: 'reghdfe',
      label: 'As reghdfe and fixest',
      help: 'The usual clustered standard errors, with G−1 degrees of freedom.',
      options: { vcov: 'CR1S', fixedEffectsDf: 'nonnested', singletons: 'drop' },
    },
    {
      id: 'areg',
      label: 'As areg',
      help: 'Clustered standard errors that count every fixed effect, with singletons kept.',
      options: { vcov: 'CR1S', fixedEffectsDf: 'full', singletons: 'keep' },
    },
  ],
  tables: {
    effect: { title: 'Effect of treatment', term: 'Effect' },
    coefficients: sharedTables.coefficients,
    tests: { title: 'Joint tests', term: 'Test' },
    variance: {
      title: 'The term of interest under each standard error',
      term: 'Standard error',
      terms: varianceLabels,
    },
    bootstrap: sharedTables.bootstrap,
    clusters: {
      title: 'Influence of each cluster',
      term: 'Cluster',
      fields: { rows: 'Rows', leverage: 'Leverage', share: 'Share of variation', estimate: 'Estimate without it' },
      note: 'Leverages add up to the number of coefficients. The share and the estimate are those of the term of interest.',
      secondary: true,
    },
    covariance: sharedTables.covariance,
  },
  scalars: {
    treatedClusters: 'Treated clusters',
    r2: 'R²',
    r2Within: 'Within R²',
    varianceRatio: 'Intercept variance over error variance',
    ...sampleScalars,
  },
  sensitivity: {
    trendsFrom: { method: 'event-study' },
    // Every procedure tests the headline estimate against zero, whatever the analysis itself bootstraps.
    inference: procedures.map((procedure) => ({
      ...procedure,
      options: { ...procedure.options, focus: null, null: 0 },
      lent: procedure.options.vcov === 'CR2' || procedure.options.bootstrap === 'wild',
    })),
    quick: { draws: 399, compare: false, tests: null },
    influence: ['cluster', 'cohort', 'period'],
    estimators: [
      {
        label: 'Two-way fixed effects',
        options: {},
        estimand: 'a variance-weighted mean of the effects, in which some weights can be negative',
      },
    ],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { vcov: 'iid', df: null, bootstrap: 'none', compare: false },
  },
  example: {
    title: 'A wage subsidy, with states as clusters',
    story:
      'Simulated data on 240 counties in 40 states, 18 of which adopt a wage subsidy. A point of income growth truly adds 0.01 to log ' +
      'employment. Shocks are shared within states, so see how much wider the clustered intervals are than the classical one. The ' +
      'subsidy’s true effect starts at 0.04 and grows each year, which a single coefficient understates.',
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'county',
        time: 'year',
        treatment: 'subsidy',
        covariates: ['income_growth'],
        cluster: 'state',
      },
      options: { compare: true },
    },
  },
  misfit: () => undefined,
  equivalents,
  exampleData: countySubsidies,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
