import { defineMethod } from '../../../contract/method';
import { role } from '../../../contract/roles';
import { basicVariances, regressionRoles, sampleScalars, sharedTables, varianceNeeds } from '../declarations';
import { fuelMarkets } from '../example-data';
import { estimate } from './estimate';
import { equivalents } from './equivalents';
import { options } from './options';

export const iv = defineMethod({
  id: 'iv',
  version: 1,
  family: 'regression',
  title: 'Instrumental variables',
  summary:
    'Two-stage least squares with fixed effects, tests of the instruments, and an interval that stays valid when they are weak.',
  about: [
    'Estimates the effect of regressors that are correlated with the error, using instruments that move them and affect the outcome in no other way. ' +
      'Fixed effects, weights, clusters and dropped rows are as in the regression method, and one sample serves every stage. A plain cross-section is fine.',
    'With one endogenous regressor, judge the instruments by the effective F against its critical value, which tolerates a worst-case bias of 10% at the 5% level. ' +
      'With several, use each regressor’s conditional F. The classical F is shown only for comparison: it assumes independent errors of equal variance.',
    'The Anderson-Rubin set holds every effect that the instruments do not reject, and is valid however weak they are. Its ends are found exactly, not on a grid. ' +
      'It may be two rays or the whole line when the instruments are weak, and it is empty when they contradict each other. It needs more clusters than instruments.',
    'CR2, CR3, the jackknife and the bootstrap are not offered, and neither is an R², which has no meaning here.',
    'Differences from other software. Small-sample factors and t and F distributions are used throughout, as with Stata’s small option. fixest prints the classical ' +
      'first-stage F even under clustering. Sargan’s statistic takes the fixed effects off the number of rows, where fixest and AER do not. Hansen’s J is the minimised ' +
      'two-step criterion, while the coefficients stay those of two-stage least squares.',
  ],
  checkedAgainst:
    'Reference values from R’s AER, fixest and ivmodel on two published panels, and the formulas written out with explicit dummies.',
  citations: [
    {
      key: 'anderson1949estimation',
      authors: ['Anderson, T. W.', 'Rubin, Herman'],
      year: 1949,
      title: 'Estimation of the Parameters of a Single Equation in a Complete System of Stochastic Equations',
      journal: 'Annals of Mathematical Statistics',
    },
    {
      key: 'montielolea2013robust',
      authors: ['Montiel Olea, José Luis', 'Pflueger, Carolin'],
      year: 2013,
      title: 'A Robust Test for Weak Instruments',
      journal: 'Journal of Business & Economic Statistics',
    },
    {
      key: 'sanderson2016weak',
      authors: ['Sanderson, Eleanor', 'Windmeijer, Frank'],
      year: 2016,
      title: 'A Weak Instrument F-Test in Linear IV Models with Multiple Endogenous Variables',
      journal: 'Journal of Econometrics',
    },
    {
      key: 'hansen1982large',
      authors: ['Hansen, Lars Peter'],
      year: 1982,
      title: 'Large Sample Properties of Generalized Method of Moments Estimators',
      journal: 'Econometrica',
    },
  ],
  roles: {
    outcome: role.outcome,
    endogenous: {
      label: 'Endogenous regressors',
      help: 'The regressors that may be correlated with the error.',
      accepts: 'number',
      many: true,
      required: true,
    },
    instruments: {
      label: 'Instruments',
      help: 'Variables that move the endogenous regressors and do not otherwise affect the outcome. Do not repeat the covariates.',
      accepts: 'any',
      many: true,
      required: true,
    },
    covariates: role.covariates,
    unit: { ...role.unit, required: false },
    time: { ...role.time, required: false },
    ...regressionRoles,
  },
  options,
  tables: {
    coefficients: { ...sharedTables.coefficients, title: 'Two-stage least squares' },
    andersonRubin: { title: 'Anderson-Rubin set', term: 'Piece', note: 'An empty end is infinite.' },
    strength: {
      title: 'Strength of the instruments',
      term: 'Regressor',
      fields: {
        statistic: 'First-stage F',
        classicalF: 'Classical F',
        partialR2: 'Partial R²',
        effectiveF: 'Effective F',
        effectiveDf: 'Effective df',
        critical: 'Critical value',
        conditionalF: 'Conditional F',
      },
    },
    tests: { title: 'Tests', term: 'Null hypothesis' },
    ols: { title: 'Least squares on the same sample', term: 'Regressor', secondary: true },
    firstStage: { title: 'First stage', term: 'Regressor and instrument', secondary: true },
    reducedForm: { title: 'Reduced form', term: 'Instrument', secondary: true },
    covariance: sharedTables.covariance,
  },
  scalars: {
    craggDonald: 'Cragg-Donald F',
    arShape: 'Anderson-Rubin set',
    arPieces: 'Pieces of that set',
    ...sampleScalars,
  },
  sensitivity: {
    inference: (['CR1S', 'HC1', 'iid'] as const).map((vcov) => ({
      label: basicVariances[vcov],
      options: { vcov, df: null },
      needs: varianceNeeds[vcov],
    })),
    influence: ['cluster', 'period'],
    pointOnly: { vcov: 'iid', df: null },
  },
  example: {
    title: 'The demand for fuel',
    story:
      'Simulated sales in 60 markets over ten years. The true price elasticity is −0.9, but prices rise when demand is high, so least squares ' +
      'finds much less. The excise tax and freight costs move prices and nothing else, and recover it.',
    spec: {
      columns: {
        outcome: 'log_sales',
        endogenous: ['log_price'],
        instruments: ['tax', 'freight'],
        covariates: ['log_income'],
        unit: 'market',
        time: 'year',
      },
    },
  },
  misfit: () => undefined,
  equivalents,
  exampleData: fuelMarkets,
  run: ({ data, options: chosen }, context) => estimate(data, chosen, context),
});
