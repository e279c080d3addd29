import { defineMethod } from '../../../contract/method';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { backdatedTable, checkTables, checkTests, citations, familyTables, fitScalars } from '../labels';
import { placeboProcedures, withoutChecks } from '../options';
import { equivalents } from './equivalents';
import { options } from './options';
import { runClassicSynth } from './run';

export const classicSynth = defineMethod({
  id: 'classic-synth',
  version: 1,
  family: 'synthetic',
  title: 'Synthetic control on predictors',
  summary:
    "Abadie's classic method: the blend of donors most like the treated unit on chosen predictors, with placebo inference.",
  about: [
    'Each predictor is summarised over its periods and scaled by its standard deviation. For predictor weights V, the donor weights are the convex combination closest to the treated unit. V is chosen so that those weights track the outcome before treatment, or from regressions, or is given. There is no standard error: the gap is ranked among those of donors treated as placebos, each with its own scaling and V.',
    'The nested problem has many local minima, and a published one need not be the lowest. The default search adds seeded random starts and the corners to the two starts of the R package Synth, and lists the minima that it finds; no search can prove that it found the lowest, but none can beat the reported bound. V is not identified even where the donor weights are, so it says nothing of importance. When the predictors can be matched exactly, the weights that fit the outcome best among such matches are taken.',
    "Synth's solver stops early, so its weights are never exactly zero and can be off by 0.01; ours are exact for the reported V. Synth applies a summary other than the mean to the treated unit alone; here every unit gets the same one. R defaults to the nested rule and Stata to regressions. Results here do not depend on the order of the predictors. The ratio that is ranked is of root mean squared gaps; some packages print its square, with the same p-value.",
    'To choose V on a training window, as in the 2015 paper, run once with earlier predictors and later fit periods, then give that V as numbers. The held-out test of Ferman and Pinto cuts every predictor and fit period short of the last few pre-treatment periods, and judges the noise on those.',
  ],
  checkedAgainst:
    'Independent quadratic programs and the R package Synth on Proposition 99, the Basque Country and German reunification; the nested search against the best minima known for those data.',
  citations: [
    {
      key: 'abadie2003economic',
      authors: ['Abadie, Alberto', 'Gardeazabal, Javier'],
      year: 2003,
      title: 'The Economic Costs of Conflict: A Case Study of the Basque Country',
      journal: 'American Economic Review',
    },
    citations.abadie2010,
    citations.abadie2015,
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: {
      ...role.covariates,
      label: 'Predictors',
      accepts: 'number',
      help: 'What the donors should match. The outcome may be one, and cells may be empty.',
    },
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "The nested rule from the two starts of R's Synth.",
      options: { v: 'nested', search: 'local' },
      departure: "R's Synth searches for V from only two starts, and can stop at a worse minimum.",
    },
    { id: 'stata', label: "As Stata's synth", help: 'V from regressions.', options: { v: 'regression' } },
  ],
  tables: {
    effect: familyTables.effect,
    tests: checkTests,
    balance: {
      title: 'Predictor balance',
      term: 'Predictor',
      fields: { treated: 'Treated', synthetic: 'Synthetic', donorMean: 'Donor mean' },
    },
    placeboTime: backdatedTable,
    unitWeights: familyTables.unitWeights,
    predictorWeights: {
      title: 'Predictor weights V',
      term: 'Predictor',
      fields: { estimate: 'Weight' },
      note: 'Other V can give the same donor weights: these do not measure importance.',
      secondary: true,
    },
    minima: {
      title: 'Minima found',
      term: 'Rank',
      fields: { mspe: 'Mean squared gap', estimate: 'Effect', starts: 'Starts', local: "From Synth's starts" },
      secondary: true,
    },
    path: familyTables.path,
    ...checkTables,
  },
  scalars: {
    ...fitScalars,
    postRmse: 'RMSE after treatment',
    mspe: 'Mean squared gap, fit periods',
    mspeBound: 'Its least possible value',
    predictorLoss: 'Predictor loss',
    placebosKept: 'Placebos kept',
  },
  sensitivity: {
    inference: placeboProcedures(),
    influence: ['donor'],
    estimators: [{ label: 'Synthetic control on predictors', options: { v: 'nested' } }],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: withoutChecks,
    sweeps: [
      {
        title: 'Rule for the predictor weights',
        axis: 'Rule',
        variants: [
          { label: 'Nested, global', options: { v: 'nested', search: 'global' } },
          { label: 'Nested, local', options: { v: 'nested', search: 'local' } },
          { label: 'Regression', options: { v: 'regression' } },
          { label: 'Equal', options: { v: 'equal' } },
        ],
        track: { table: 'effect' },
      },
    ],
  },
  slow: true,
  example: {
    title: 'An energy levy, matched on predictors',
    story:
      'Simulated energy use in 11 regions. One brings in a levy in 2010 that lowers its use by 8. Donors are matched on income, ' +
      'industry and two earlier years of energy use; the gap that opens is the most unusual of the 11.',
    spec: {
      columns: { ...levyColumns, covariates: ['income', 'industry'] },
      options: {
        specialPredictors: [
          { column: 'energy', periods: [1995] },
          { column: 'energy', periods: [2009] },
        ],
      },
    },
  },
  misfit: donorMisfit({ oneUnit: true, minNeverTreated: 2, minPrePeriods: 2 }),
  equivalents,
  exampleData: () => levyExample({ seed: 16, donors: 10, years: [1992, 2010, 2019], effect: -8, exposure: 1.1 }),
  run: ({ data, options: chosen }, context) => runClassicSynth(data, chosen, context),
});
