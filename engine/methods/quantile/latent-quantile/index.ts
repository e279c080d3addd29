import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import type { Variant } from '../../../contract/sensitivity';
import { quantileVariants } from '../quantiles';
import { estimateLatentQuantile } from './estimate';
import { firmGrowth } from './example';
import { options, withLatent } from './options';

const ofPoint = { nu1: 'ν₁', nu2: 'ν₂', nonzero: 'Kept', rank: 'Rank', bic: 'BIC', objective: 'Objective' };
const scalars = { ...ofPoint, loss: 'Mean loss', nuclearNorm: 'Nuclear norm', gap: 'Gap' };

const multiples = (name: string, values: number[]): Variant[] =>
  values.map((value) => ({ label: `× ${value}`, options: { [name]: value } }));

export const latentQuantile = defineMethod({
  id: 'latent-quantile',
  version: 1,
  family: 'quantile',
  title: 'Quantile regression with latent factors',
  summary: 'Which of many covariates move a quantile of the outcome, once hidden common factors are allowed for.',
  about: [
    'A quantile of the outcome is a sparse combination of the covariates plus a latent matrix of low rank. The fit ' +
      "minimises the mean check loss, plus ν₁ times the weighted sizes of the coefficients, plus ν₂ times the sum of the matrix's " +
      'singular values. Absent cells are imputed along the way. Covariates may outnumber the rows, or be left out.',
    'The problem is convex, so no start matters. A fit stops when a dual bound proves that its objective is within the ' +
      'tolerance of the minimum; the gap reported is that proof. A fit with no factors is solved exactly, as a linear programme.',
    "Penalties are chosen by the paper's BIC, which adds the summed loss to a charge for each covariate and factor. It is " +
      "therefore not free of the outcome's units. The default grids are ours, set around what noise alone would produce; on " +
      "most of the paper's grid the latent part reproduces the data. Grid points are fitted to a gap of 0.0001, and those " +
      'that could win are then refined.',
    'Coefficients and singular values are shrunk towards zero, and the paper gives no standard errors. The intercept is our ' +
      'addition. Gaps in the calendar are closed up, and lags must be built beforehand.',
    "The paper's algorithm has a misprint in its step for negative residuals and no stopping rule; we use Douglas-Rachford " +
      "splitting on the same objective. To match R quantreg's rq.fit.lasso with no latent part, give it twice the number of " +
      "rows times ν₁ times each covariate's weight.",
  ],
  checkedAgainst:
    "An independent solution of the paper's objective, certified by its duality gap, on Penn World Table and simulated " +
    'panels; R quantreg 5.94 and the HiGHS solver for fits with no latent part.',
  citations: [
    {
      key: 'belloni2023latent',
      authors: ['Belloni, Alexandre', 'Chen, Mingli', 'Madrid Padilla, Oscar Hernan', 'Wang, Zixuan'],
      year: 2023,
      title: 'High-Dimensional Latent Panel Quantile Regression with an Application to Asset Pricing',
      journal: 'Annals of Statistics',
    },
  ],
  roles: {
    ...panelRoles,
    covariates: {
      ...role.covariates,
      accepts: 'number',
      help: 'The candidates. The penalty sets the weak ones to zero.',
    },
    overlay: {
      label: 'Series to compare',
      help: 'Its mean in each period is drawn over the factors. It plays no part in the fit.',
      accepts: 'number',
      advanced: true,
    },
  },
  declinedRoles: { weights: 'The method gives every row the same weight; leave the weights out.' },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "Search the paper's grids of penalties, which suit only large panels.",
      options: { nu1: 'paper', nu2: 'paper' },
      departure: 'The paper searches fixed grids of much smaller penalties.',
    },
  ],
  tables: {
    quantiles: {
      title: 'Penalties and fit',
      term: 'Quantile',
      fields: { ...scalars, iterations: 'Steps' },
      note: "Kept counts the penalised covariates that are not zero. BIC depends on the outcome's units. The gap bounds the share by which the objective can exceed its minimum.",
    },
    coefficients: {
      title: 'Coefficients',
      term: 'Covariate',
      note: 'Shrunk by the penalty, and so without standard errors.',
    },
    singularValues: { title: 'Latent factors', term: 'Factor', fields: { estimate: 'Singular value', share: 'Share' } },
    tuning: { title: 'Penalties tried', term: 'Place in the grids', fields: ofPoint, secondary: true },
    factors: { title: 'Factor values', term: 'Period:factor', secondary: true },
    loadings: { title: 'Loadings', term: 'Unit:factor', secondary: true },
    fitted: { title: 'Fitted values', term: 'Unit:period', fields: { latent: 'Latent part' }, secondary: true },
    imputed: { title: 'Absent cells', term: 'Unit:period', fields: { latent: 'Latent part' }, secondary: true },
  },
  scalars,
  slow: true,
  sensitivity: {
    sweeps: [
      {
        title: 'Rank against the rank penalty',
        axis: 'Multiple of ν₂',
        variants: multiples('nu2Multiple', [0.5, 0.7, 1, 1.4, 2]),
        track: { table: 'quantiles', field: 'rank' },
        when: withLatent,
      },
      {
        title: 'Coefficients against the covariate penalty',
        axis: 'Multiple of ν₁',
        variants: multiples('nu1Multiple', [0.25, 0.5, 1, 2, 4]),
        track: { table: 'coefficients' },
      },
      {
        title: 'Rank and covariates against the quantile',
        axis: 'Quantile',
        variants: quantileVariants,
        track: { scalars: ['rank', 'nonzero'] },
        when: { loss: ['quantile'] },
      },
    ],
  },
  example: {
    title: 'Leverage and the tails of firm growth',
    story:
      'Simulated sales growth of 30 firms over 24 years, with one hidden business cycle. Investment (3) and exports (1.5) ' +
      'shift all of growth, and advertising and cash do nothing. Leverage only widens it: it lowers the bottom quantile, ' +
      'raises the top one and leaves the median alone.',
    spec: {
      columns: {
        outcome: 'growth',
        unit: 'firm',
        time: 'year',
        covariates: ['investment', 'exports', 'leverage', 'advertising', 'cash'],
        overlay: 'gdp',
      },
      options: {
        tau: [0.2, 0.5, 0.8],
        nu1: [0.1, 0.035, 0.005],
        nu2: [0.012, 0.008, 0.0055, 0.0045],
        intercept: true,
        bicC1: 8,
      },
    },
  },
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 2 }),
  exampleData: firmGrowth,
  run: ({ data, options: chosen }, context) => estimateLatentQuantile(data, chosen, context),
});
