import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { bai } from '../citations';
import { housingPanel } from '../example-data';
import { coefficientSweep, factorSweep, linearTableInfo } from '../tables';
import { options } from './options';
import { run } from './run';

export const ifeSpatial = defineMethod({
  id: 'ife-spatial',
  version: 1,
  family: 'interactive',
  title: 'Interactive fixed effects with local dependence',
  summary: 'Slopes and standard errors with common factors, when neighbouring units still share local shocks.',
  about: [
    "Factors absorb shocks that reach every unit, but neighbours or trading partners may share others. That biases Bai's least squares estimator and spoils its standard errors. This method corrects both with sums over pairs of units, weighted by a kernel of their distance. The panel must be balanced, and the regressors strictly exogenous: no lagged outcome.",
    'Distance can be physical, or learnt from the residuals as 1 / |correlation| − 1, so that a negative correlation also counts as near. A wild bootstrap with one sign a period chooses the two bandwidths: the pair whose rejection rate is highest without exceeding the nominal level. At 300 draws a rate has a simulation error of about 0.013, so the choice can change with the seed.',
    'A very wide bandwidth is not cautious. With every weight at 1 the bias estimate is exactly zero and the variance is inconsistent. There is no degrees-of-freedom correction, so standard errors are too small when the factors are many beside the periods.',
    "The defaults are the SHAC† procedure of Gong and Kim (2024). The paper states no grid; 4 to 9 is that of the first author's script, which also differs from the paper in using the Bartlett kernel for the variance, three passes, centred correlations and the lowest rejection rate. The partial-sample method averages every run of consecutive units, where the paper averages 20 random ones. The least squares column of the paper's Table 2 is not the minimum on the public divorce data, so it is not reproduced.",
  ],
  checkedAgainst:
    "Reference values from the first author's R script and from an independent calculation of the paper's formulas.",
  citations: [
    {
      key: 'gong2024',
      authors: ['Gong, Zhenhao', 'Kim, Min Seong'],
      year: 2024,
      title: 'Improved Inference for Interactive Fixed Effects Model under Cross-Sectional Dependence',
    },
    bai,
  ],
  roles: {
    ...panelRoles,
    covariates: { ...role.covariates, required: true },
    coordinates: {
      label: 'Coordinates',
      help: "Each unit's position, for a physical distance. For great circles: latitude, then longitude, in degrees.",
      accepts: 'number',
      many: true,
    },
  },
  options,
  presets: [
    {
      id: 'script',
      label: "As in the first author's script",
      help: 'The Bartlett kernel for the variance, and three passes of the correction.',
      options: { varianceKernel: 'bartlett', iterations: 3 },
    },
  ],
  tables: {
    coefficients: { title: 'Coefficients', term: 'Term' },
    uncorrected: { title: 'Least squares, ignoring dependence', term: 'Term' },
    bandwidthSearch: {
      title: 'Bandwidth search',
      term: 'Bias and variance bandwidths',
      fields: { rejection: 'Rejection rate' },
      secondary: true,
    },
    pairs: {
      title: 'Most correlated units',
      term: 'Pair',
      fields: { correlation: 'Residual correlation' },
      secondary: true,
    },
    ...linearTableInfo,
  },
  scalars: {
    factors: 'Factors',
    ssr: 'Sum of squared residuals',
    biasBandwidth: 'Bias bandwidth',
    varianceBandwidth: 'Variance bandwidth',
    biasNeighbours: 'Mean neighbours, bias',
    varianceNeighbours: 'Mean neighbours, variance',
    clippedEigenvalues: 'Eigenvalues set to zero',
  },
  sensitivity: {
    sweeps: [
      factorSweep([1, 2, 3, 4, 5]),
      coefficientSweep(
        'Bandwidths',
        'Both bandwidths',
        [1, 2, 3, 4, 5, 6, 7, 8, 9].map((d) => ({
          label: String(d),
          options: { biasBandwidth: d, varianceBandwidth: d },
        })),
        { method: ['shac'], distance: ['correlation'] },
      ),
      coefficientSweep('Correction', 'Procedure', [
        { label: 'Neither', options: { biasCorrection: false, vcov: 'hr' } },
        { label: 'Bias only', options: { biasCorrection: true, vcov: 'hr' } },
        { label: 'Variance only', options: { biasCorrection: false, vcov: 'shac' } },
        { label: 'Both', options: { biasCorrection: true, vcov: 'shac' } },
      ]),
    ],
  },
  slow: true,
  example: {
    title: 'Jobs and house prices in neighbouring districts',
    story:
      'Simulated data: 64 districts on a square map over 40 quarters. Job growth raises house price growth by 0.5. One national cycle moves both, and adjacent districts share local shocks. See how much wider the interval is once that dependence is allowed for.',
    spec: {
      columns: {
        outcome: 'price_growth',
        unit: 'district',
        time: 'quarter',
        covariates: ['job_growth'],
        coordinates: ['east', 'north'],
      },
      options: { factors: 1, distance: 'euclidean', biasGrid: [2, 3], varianceGrid: [1, 1.5, 2, 2.5], draws: 100 },
    },
  },
  exampleData: housingPanel,
  misfit: needs({ balanced: true, minUnits: 10, minPeriods: 10 }),
  run: ({ data, options }, context) => run(data, options, context),
});
