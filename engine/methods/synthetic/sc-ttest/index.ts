import { defineMethod } from '../../../contract/method';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { checkTests, familyTables } from '../labels';
import { equivalents } from './equivalents';
import { options } from './options';
import { runTTest } from './run';

export const scTtest = defineMethod({
  id: 'sc-ttest',
  version: 1,
  family: 'synthetic',
  title: 'Synthetic control t-test',
  summary:
    'The average effect on one treated unit with an ordinary t interval, by cross-fitting away the bias of synthetic control.',
  about: [
    'The pre-treatment period is cut into blocks. For each, synthetic control weights are fitted without it, and the gap over that block is taken from the gap after treatment. The mean of these folds is the estimate, and their spread gives a t statistic with one degree of freedom fewer than there are folds, so no long-run variance is estimated.',
    'It relies on the gaps behaving alike over time, not on the donors resembling the treated unit, and there may be more donors than periods. Coverage falls when units have different trends and the pre-treatment period is short, so check a placebo date. It also fails if the variance rises after treatment, unless a bound on that rise is given. Several treated units are tested one by one.',
    "The blocks are the latest periods, as in the authors' package scinference and their tables; their text takes the earliest. That package defaults to 2 folds and 90%, and its default solver can return negative weights; ours is exact. The paper leaves the metric for covariates open: here each one's pre-treatment mean is standardised, and together they count as much as the outcomes unless their weight is changed. Placebo dates test a realised effect of zero, with no variance bound.",
  ],
  checkedAgainst:
    "The R package scinference on the Swedish carbon tax and Proposition 99; independent quadratic programs for the other options; and the paper's simulations.",
  citations: [
    {
      key: 'chernozhukov2024ttest',
      authors: ['Chernozhukov, Victor', 'Wüthrich, Kaspar', 'Zhu, Yinchu'],
      year: 2024,
      title: 'A t-test for Synthetic Controls',
    },
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: {
      ...role.covariates,
      accepts: 'number',
      help: 'Traits whose pre-treatment means the weights should match too.',
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The paper's tables: 90% intervals and the latest blocks.",
      options: { level: 0.9, blocks: 'last' },
    },
    {
      id: 'text',
      label: "As in the paper's text",
      help: 'The blocks are the earliest periods.',
      options: { blocks: 'first' },
      departure:
        "The held-out blocks are the latest periods, as in the authors' package and tables; their text takes the earliest.",
    },
  ],
  tables: {
    effect: familyTables.effect,
    byUnit: familyTables.byUnit,
    folds: {
      title: 'Folds',
      term: 'Fold',
      fields: { from: 'Held out from', to: 'To', postGap: 'Gap after treatment', bias: 'Gap in the block' },
    },
    placebo: familyTables.placebo,
    tests: { ...checkTests, terms: { signFlip: 'Sign flips of the folds' } },
    efficiency: {
      title: 'Efficiency by number of folds',
      term: 'Folds',
      fields: { estimate: 'Relative efficiency' },
      secondary: true,
    },
    unitWeights: familyTables.unitWeights,
    path: familyTables.path,
  },
  scalars: {
    blockLength: 'Periods in a block',
    plainEstimate: 'Estimate before debiasing',
    residualAr1: 'Autocorrelation of the gaps',
  },
  sensitivity: {
    inference: [
      { label: 't-test', options: { target: 'att', varianceRatio: 1 }, needs: 'manyPeriods' },
      { label: 't-test, variance up to doubled', options: { target: 'att', varianceRatio: 2 }, needs: 'manyPeriods' },
      {
        label: 'Sign flips, 6 folds',
        options: { folds: 6 },
        row: { table: 'tests', term: 'signFlip' },
        needs: 'manyPeriods',
      },
    ],
    influence: ['donor'],
    estimators: [{ label: 'Cross-fitted synthetic control', options: { weights: 'sc' } }],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { placeboStarts: [] },
    sweeps: [
      {
        title: 'Number of folds',
        axis: 'Folds',
        variants: [2, 3, 4, 5, 6, 8, 10].map((folds) => ({ label: String(folds), options: { folds } })),
        track: { table: 'effect' },
      },
    ],
  },
  example: {
    title: 'Testing an energy levy',
    story:
      'Simulated energy use in 15 regions over 45 years. One brings in a levy in 2005 that lowers its use by 4. The three folds ' +
      'agree closely, and a placebo levy in 1995 finds nothing.',
    spec: { columns: levyColumns, options: { placeboStarts: [1995] } },
  },
  misfit: donorMisfit({ minNeverTreated: 1, minPrePeriods: 3 }),
  equivalents,
  exampleData: () => levyExample({ seed: 13, donors: 14, years: [1975, 2005, 2019], effect: -4, exposure: 1.1 }),
  run: ({ data, options: chosen }, context) => runTTest(data, chosen, context),
});
