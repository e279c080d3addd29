import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { firmPanel } from '../example-data';
import { coefficientSweep, factorSweep } from '../tables';
import { options } from './options';
import { run } from './run';

const MOST_PERIODS = 25;
const likelihoodFields = { logLik: 'Log likelihood', gamma: 'Persistence' };

export const shortDynamic = defineMethod({
  id: 'short-dynamic',
  version: 1,
  family: 'interactive',
  title: 'Short dynamic panels with common factors',
  summary: 'Persistence and slopes from many units and few periods, with unit effects and hidden common shocks.',
  about: [
    'The outcome depends on its own lag, strictly exogenous covariates, unit and time effects, and common factors. The estimator is quasi maximum likelihood on first differences, made for 4 to about 15 periods, where the within estimator is biased and common shocks invalidate GMM. Unit roots are allowed. The lag is built here: do not pass it as a covariate.',
    'It assumes errors with one variance and no serial correlation, and loadings that are independent of the covariates and the errors. The unit effects are unrestricted. Units that miss a period are dropped.',
    'The number of factors is the first that a likelihood ratio test does not reject against the most that are identified. The level of each test shrinks with the number of units. The likelihood often has several peaks, one of them near or above a persistence of 1. All that are found are listed, and the highest is reported.',
    "Differences from Hayakawa, Pesaran and Smith (2018): the search starts from a fixed grid of 24 points and from the fit with one factor fewer, where they use five random starts. Their Table 11 is reproduced without factors and for output levels, except for one standard error (0.124 there, 0.069 by their Theorem 1); its row for growth with three factors is not the maximum. Projecting the first change on time means is our own shortcut. With no factor this is the estimator of Hsiao, Pesaran and Tahmiscioglu (2002); Stata's xtdpdqml takes time dummies as ordinary regressors and accepts unbalanced panels, so it need not agree.",
  ],
  checkedAgainst:
    'Table 11 of the paper, and reference values from an independent calculation of its formulas. Standard errors are checked against numerical derivatives of the full likelihood.',
  citations: [
    {
      key: 'hayakawa2018',
      authors: ['Hayakawa, Kazuhiko', 'Pesaran, M. Hashem', 'Smith, L. Vanessa'],
      year: 2018,
      title: 'Short T Dynamic Panel Data Models with Individual and Interactive Time Effects',
    },
  ],
  roles: {
    ...panelRoles,
    covariates: { ...role.covariates, help: 'Strictly exogenous variables. The lagged outcome is added for you.' },
  },
  options,
  tables: {
    coefficients: { title: 'Coefficients', term: 'Term' },
    longRun: { title: 'Long-run effects', term: 'Covariate' },
    convergence: {
      title: 'Convergence',
      term: 'Quantity',
      terms: { speed: 'Speed', halfLife: 'Half-life' },
      note: 'In the units of the time column.',
    },
    factorTests: {
      title: 'Tests of the number of factors',
      term: 'Factors',
      fields: { ...likelihoodFields, critical: 'Critical value' },
    },
    maxima: {
      title: 'Peaks of the likelihood',
      term: 'Peak',
      fields: { ...likelihoodFields, omega: 'ω' },
      secondary: true,
    },
    variance: {
      title: 'Variances',
      term: 'Parameter',
      terms: { omega: 'First change, relative (ω)', sigma2: 'Errors (σ²)' },
      secondary: true,
    },
    timeEffects: {
      title: 'Changes in the time effects',
      term: 'Period',
      note: 'The first is the intercept of the first change.',
      secondary: true,
    },
    projection: { title: 'Projection of the first change', term: 'Change in covariate', secondary: true },
    factorPaths: {
      title: 'Changes in the factors',
      term: 'Period and factor',
      note: 'Identified only up to rotation and sign.',
      secondary: true,
    },
  },
  scalars: {
    periods: 'Periods (differences)',
    droppedUnits: 'Units dropped',
    factors: 'Factors',
    logLik: 'Log likelihood',
    alpha: 'Level of each factor test',
  },
  sensitivity: {
    sweeps: [
      factorSweep([0, 1, 2, 3, 4]),
      coefficientSweep('Time effects', 'Model', [
        { label: 'With', options: { timeEffects: true } },
        { label: 'Without', options: { timeEffects: false } },
      ]),
    ],
  },
  example: {
    title: 'Sales and employment in a short firm panel',
    story:
      'Simulated data: 400 firms over 6 years. Employment has a persistence of 0.5 and rises by 0.4 with sales, so the long-run effect is 0.8. One hidden shock hits firms with different force. See the tests find it.',
    spec: { columns: { outcome: 'log_employment', unit: 'firm', time: 'year', covariates: ['log_sales'] } },
  },
  exampleData: firmPanel,
  misfit: (design) =>
    needs({ panel: true, minUnits: 20, minPeriods: 4 })(design) ??
    (design.periods > MOST_PERIODS ? `Made for short panels; the data have ${design.periods} periods.` : undefined),
  run: ({ data, options }, context) => run(data, options, context),
});
