import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { bai, czarnowskeStammann } from '../citations';
import { opennessPanel } from '../example-data';
import { across, coefficientSweep, factorSweep, linearTableInfo } from '../tables';
import { biasTerms } from './bias';
import { equivalents } from './equivalents';
import { options } from './options';
import { run } from './run';

const published = {
  additive: 'projected',
  biasWeights: 'pooled',
  completion: 'em',
  biasCorrection: biasTerms,
  bandwidth: 5,
};
const corrected = { estimator: ['ls', 'post-nuclear'] };
const instrumenting = { accepts: 'any', many: true, advanced: true } as const;

export const ife = defineMethod({
  id: 'ife',
  version: 1,
  family: 'interactive',
  title: 'Interactive fixed effects',
  summary: 'Regression slopes when hidden common shocks hit units differently, in a long panel that may have holes.',
  about: [
    "The outcome is a linear function of the regressors, additive effects, and each unit's loadings times each period's factors. The factors may be correlated with the regressors. It needs many units and at least about 15 periods a unit. Least squares starts from the nuclear-norm estimate, whose problem is convex.",
    'The reported slopes are corrected for unequal error variances across units and across periods and, with lagged outcomes, for feedback from past errors. Standard errors charge for every loading and factor. A lag is the outcome one step back among all the periods of the sample, and is missing across a gap. Units and periods with no more cells than factors are dropped.',
    'With holes, the sum of squares may have no minimum: the fit can keep improving by imputing ever larger values for missing cells. By default the exact minimum is sought, and EM imputation, which stops early, takes over with a warning if the search runs away. EM estimates can depend on the optimiser in the second decimal. There can also be several minima; extra starts look for them.',
    'The rules for the number of factors read the residuals of a fit with the most factors, with zeros in the holes. Attrition then looks like extra factors to IC2, the edge distribution and parallel analysis, while the two ratios tend to find too few.',
    "Differences from Czarnowske and Stammann (2026) and their R package InteractiveEffects: they remove the additive effects once, which leaves the Nickell bias of unit effects uncorrected, and we estimate them with the factors. The package pools the correction's weights, lags residuals by row even across a gap, and imputes by soft thresholding by default. The factor n / df and the refit at the corrected slopes come from the package, not the paper. The paper gives no covariance for instrumental variables; ours is that of two-stage least squares once the factors are projected out, with no bias correction.",
  ],
  checkedAgainst:
    "Table 4 of Czarnowske and Stammann, and reference values from their R package, the R package PanelIFE and an independent calculation of the paper's formulas.",
  citations: [bai, czarnowskeStammann],
  roles: {
    ...panelRoles,
    covariates: role.covariates,
    cluster: {
      ...role.cluster,
      help: 'Groups of whole units, for clustered standard errors.',
      auto: 'The unit',
      advanced: true,
    },
    endogenous: { label: 'Endogenous regressors', help: 'For the instrumental variables estimator.', ...instrumenting },
    instruments: { label: 'Instruments', help: 'At least one for each endogenous regressor.', ...instrumenting },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The factor columns of Czarnowske and Stammann's Table 4.",
      options: published,
      departure:
        "Czarnowske and Stammann's application removes the additive effects once, pools the correction's weights, imputes by EM, and corrects for feedback over 5 periods.",
    },
    {
      id: 'published-fixed-effects',
      label: 'As published, without factors',
      help: 'The debiased fixed effects column of the same table.',
      options: { ...published, factors: 0, updateVcov: false },
    },
  ],
  tables: {
    coefficients: { title: 'Coefficients', term: 'Term' },
    dynamics: { title: 'Dynamics', term: 'Quantity', terms: { persistence: 'Persistence (sum of the lags)' } },
    longRun: { title: 'Long-run effects', term: 'Covariate' },
    minima: {
      title: 'Minima reached from the starts',
      term: 'Minimum',
      fields: { ssr: 'Sum of squares', 'slope:#': '#' },
    },
    uncorrected: { title: 'Uncorrected estimates', term: 'Term', secondary: true },
    corrections: {
      title: 'Bias corrections',
      term: 'Term',
      fields: { feedback: 'Feedback', unit: 'Variance by unit', time: 'Variance by period' },
      note: 'The amounts added to the uncorrected estimates.',
      secondary: true,
    },
    start: { title: 'Nuclear-norm start', term: 'Term', secondary: true },
    response: { title: 'Response to a permanent unit rise', term: 'Covariate and period', secondary: true },
    sensitivity: { title: 'Estimates by factors and bandwidth', term: 'Term and choice', secondary: true },
    ...linearTableInfo,
  },
  scalars: {
    factors: 'Factors',
    ssr: 'Sum of squared residuals',
    residualDf: 'Residual degrees of freedom',
    missingShare: 'Share of cells missing',
    completion: 'Treatment of missing cells',
    nu: 'Shrinkage',
    bandwidth: 'Feedback bandwidth',
  },
  sensitivity: {
    sweeps: [
      factorSweep([0, 1, 2, 3, 4, 5]),
      coefficientSweep(
        'Bandwidth of the feedback correction',
        'Periods',
        across('bandwidth', [1, 2, 3, 4, 5, 6, 7, 8], { biasCorrection: biasTerms, serialBandwidth: 0 }),
        corrected,
      ),
      coefficientSweep(
        'Bias correction',
        'Correction',
        [
          { label: 'None', options: { biasCorrection: [] } },
          { label: 'Unequal variances', options: { biasCorrection: ['unit', 'time'] } },
          { label: 'Feedback', options: { biasCorrection: ['feedback'], serialBandwidth: 0 } },
          { label: 'All', options: { biasCorrection: biasTerms, serialBandwidth: 0 } },
        ],
        corrected,
      ),
    ],
  },
  example: {
    title: 'Trade openness and income',
    story:
      'Simulated data: 50 countries over 30 years, some of which enter late. Openness raises income by 0.5 at once, and income has a persistence of 0.5, so the long-run effect is 1. Two hidden world shocks move both; the growth ratio finds them, while the holes lead some other rules to a third. Set the number of factors to 0 to see two-way fixed effects overstate the effect.',
    spec: {
      columns: { outcome: 'income', unit: 'country', time: 'year', covariates: ['openness'] },
      options: { lags: 1, factors: 'gr', maxFactors: 4 },
    },
  },
  equivalents,
  exampleData: opennessPanel,
  misfit: needs({ panel: true, minUnits: 10, minPeriods: 10 }),
  run: ({ data, options }, context) => run(data, options, context),
});
