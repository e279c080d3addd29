import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { range } from '../../../numerics/vector';
import { citations, familyTables } from '../labels';
import { estimateCounterfactual } from './estimate';
import { postalVoting } from './example';
import { equivalents } from './equivalents';
import { estimatorLabels, inferenceLabels, options } from './options';

const countField = { fields: { observations: 'Cells' } };
const onlyGsynth = { estimator: ['gsynth'] };

export const generalizedSynth = defineMethod({
  id: 'generalized-synth',
  version: 2,
  family: 'synthetic',
  title: 'Generalized synthetic control',
  summary: 'The effect on one or many units, adopting at any dates, from a factor model of untreated outcomes.',
  about: [
    'Untreated outcomes follow covariates, fixed effects and a few common factors to which units respond differently, so trends ' +
      'need not be parallel. The model is fitted to untreated cells and predicts the treated ones; every effect is a mean of ' +
      'the gaps over cells. Weights enter only those means. Holes are allowed, but treatment must not switch off.',
    'The factors come from never-treated units (Xu), from all untreated cells (Gobillon and Magnac), or from matrix completion ' +
      '(Athey and others), which penalises the nuclear norm and leaves slopes and fixed effects free. With no factors, the ' +
      'second is the imputation estimator of difference-in-differences. There are no donor weights.',
    'The parametric bootstrap suits few treated units; the bootstrap of units and the jackknife need many. Ferman-Pinto ' +
      'inference suits a few treated units among many controls, with serial correlation or unequal sizes. None covers the ' +
      'choice of the number of factors, or the bias that a penalty or a very short history leaves. With clusters, automatic ' +
      'inference is the bootstrap.',
    "Ferman and Pinto resample the controls' fitted residuals, which treats factors and loadings as known and gives far too " +
      'narrow an interval unless the history is very long. Here each control is instead held out and predicted as though ' +
      "it were treated (in 100 groups, if there are more). A draw is the treated units' mean of such errors, rescaled by " +
      'size, less that of a blend of controls with the same loadings. It is not offered for matrix completion.',
    'R fect stops at a tolerance of 0.001, often far from the optimum; here the fit runs until no cell moves by a billionth ' +
      "of the outcome's standard deviation, so compare with a tight tolerance. The R packages number the first treated period " +
      '1, not 0; gsynth defaults to unit effects alone and fect to no factors. The penalty is their lambda. Under the ' +
      'jackknife their pre-trend statistic is too large by about the number of units.',
  ],
  checkedAgainst:
    'R gsynth 1.2.1 and fect 2.4.1, run to convergence, on the election-day registration data and a simulated panel with holes.',
  citations: [
    {
      key: 'xu2017generalized',
      authors: ['Xu, Yiqing'],
      year: 2017,
      title: 'Generalized Synthetic Control Method: Causal Inference with Interactive Fixed Effects Models',
      journal: 'Political Analysis',
    },
    {
      key: 'gobillon2016regional',
      authors: ['Gobillon, Laurent', 'Magnac, Thierry'],
      year: 2016,
      title: 'Regional Policy Evaluation: Interactive Fixed Effects and Synthetic Controls',
      journal: 'Review of Economics and Statistics',
    },
    {
      key: 'athey2021matrix',
      authors: ['Athey, Susan', 'Bayati, Mohsen', 'Doudchenko, Nikolay', 'Imbens, Guido', 'Khosravi, Khashayar'],
      year: 2021,
      title: 'Matrix Completion Methods for Causal Panel Data Models',
      journal: 'Journal of the American Statistical Association',
    },
    {
      key: 'liu2024practical',
      authors: ['Liu, Licheng', 'Wang, Ye', 'Xu, Yiqing'],
      year: 2024,
      title:
        'A Practical Guide to Counterfactual Estimators for Causal Inference with Time-Series Cross-Sectional Data',
      journal: 'American Journal of Political Science',
    },
    citations.fermanPinto,
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: { ...role.covariates, help: 'Variables that change over time and are not affected by the treatment.' },
    cluster: { ...role.cluster, advanced: true },
    weights: { ...role.weights, help: 'For averaging the effects; the fit is not weighted.' },
    size: {
      label: 'Group size',
      help: 'For Ferman-Pinto inference: the number of people behind each row. Small groups are noisier.',
      accepts: 'number',
      advanced: true,
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "Xu's procedure: never-treated factors, leave-one-out choice, and percentiles of the parametric bootstrap.",
      options: {
        estimator: 'gsynth',
        factors: 'cv',
        cvMethod: 'leaveOneOut',
        inference: 'parametric',
        interval: 'percentile',
      },
    },
  ],
  tables: {
    effect: familyTables.effect,
    tests: {
      title: 'Tests',
      term: 'Test',
      terms: { pretrend: 'Leads are zero (F)', placebo: 'Placebo effect' },
      fields: { pEquivalence: 'Equivalence p' },
    },
    coefficients: { title: 'Covariates', term: 'Covariate' },
    event: { title: 'Effect by time since treatment', term: 'Period', ...countField, secondary: true },
    cohort: { title: 'Effect by cohort', term: 'First treated', ...countField, secondary: true },
    calendar: { title: 'Effect by period', term: 'Period', ...countField, secondary: true },
    byUnit: { ...familyTables.byUnit, ...countField, secondary: true },
    crossValidation: {
      title: 'Cross-validation',
      term: 'Candidate',
      fields: { mspe: 'Mean squared error', penalty: 'Penalty' },
      note: 'Without a penalty, the candidate is the number of factors. An infinite error is a fit that ran away.',
      secondary: true,
    },
    path: familyTables.path,
    unitPaths: { ...familyTables.path, title: 'Each treated unit', term: 'Unit:period' },
    factors: { title: 'Factors', term: 'Period:factor', note: 'Identified only up to rotation.', secondary: true },
    loadings: { title: 'Loadings', term: 'Unit:factor', secondary: true },
  },
  scalars: {
    treatedObservations: 'Treated cells',
    treatedUnits: 'Treated units',
    droppedUnits: 'Units dropped',
    factors: 'Factors',
    penalty: 'Penalty',
    penaltyMax: 'Penalty that leaves no factor',
    ssr: 'Sum of squared residuals',
    preRmse: 'RMSE before treatment',
    equivalenceBound: 'Equivalence bound',
    failedDraws: 'Failed refits',
  },
  sensitivity: {
    inference: [
      {
        label: inferenceLabels.parametric,
        options: { inference: 'parametric' },
        needs: 'alikeClusters',
        when: onlyGsynth,
      },
      { label: inferenceLabels.bootstrap, options: { inference: 'bootstrap' }, needs: 'manyClusters' },
      { label: inferenceLabels.jackknife, options: { inference: 'jackknife' }, needs: 'manyClusters' },
      {
        label: inferenceLabels.fermanPinto,
        options: { inference: 'fermanPinto' },
        needs: 'modelledVariance',
        when: { estimator: ['gsynth', 'ife'] },
      },
    ],
    influence: ['cluster', 'cohort'],
    estimators: (['gsynth', 'mc'] as const).map((estimator) => ({
      label: estimator === 'mc' ? estimatorLabels.mc : 'Generalized synthetic control',
      options: { estimator, inference: 'auto', replications: 200 },
    })),
    eventGaps: true,
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { inference: 'none', placeboPeriods: 0 },
    quick: { replications: 99, placeboPeriods: 0 },
    sweeps: [
      {
        title: 'Effect against the number of factors',
        axis: 'Factors',
        variants: range(6).map((factors) => ({
          label: String(factors),
          options: { factors, replications: 200, placeboPeriods: 0 },
        })),
        track: { table: 'effect' },
        when: { estimator: ['gsynth', 'ife'] },
      },
    ],
  },
  slow: true,
  example: {
    title: 'Postal voting and turnout',
    story:
      'Simulated turnout in 36 regions over 22 elections. Six adopt postal voting, which adds 3 points, but their turnout was ' +
      'rising faster anyway. Cross-validation finds the two hidden factors; set the number to 0 to see parallel trends overstate the effect.',
    spec: {
      columns: { outcome: 'turnout', unit: 'region', time: 'year', treatment: 'postal', covariates: ['margin'] },
      options: { replications: 100 },
    },
  },
  misfit: needs({ panel: true, minUnits: 3, minPeriods: 6, adoption: {} }),
  equivalents,
  exampleData: postalVoting,
  run: ({ data, options: chosen }, context) => estimateCounterfactual(data, chosen, context),
});
