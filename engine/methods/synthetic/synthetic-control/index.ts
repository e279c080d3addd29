import { defineMethod } from '../../../contract/method';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { backdatedTable, checkTables, checkTests, citations, familyTables, fitScalars } from '../labels';
import { placeboProcedures, withoutChecks } from '../options';
import { equivalents } from './equivalents';
import { options, variants } from './options';
import { runSyntheticControl } from './run';

export const syntheticControl = defineMethod({
  id: 'synthetic-control',
  version: 1,
  family: 'synthetic',
  title: 'Synthetic control',
  summary:
    'What one treated unit would have done untreated, as a non-negative blend of donors, with an interval and placebo checks.',
  about: [
    "Non-negative donor weights are chosen by least squares on every pre-treatment outcome. In Abadie's form they add to one and there is no intercept. Li's modified form frees the intercept and the sum, which suits a unit outside the donors' range or on a steeper path; a sum far from one in that fit is a sign that the constraint does not hold. The solver is exact, and among equally good weights it takes those of least norm.",
    "The interval is Li's: subsamples of the pre-treatment periods, drawn with replacement, give the error from the weights, and a normal draw gives the error after treatment. It assumes few donors, a correct model and serially uncorrelated errors before treatment, and it undercovers when they fail; the t-test for synthetic controls assumes less. A trend is resampled with its rows, where the paper detrends first.",
    'Placebos in space treat each donor in turn, never with the truly treated unit in its pool, and rank the ratio of the root mean squared gaps after and before. The held-out test of Ferman and Pinto fits without the last few pre-treatment periods and ranks the later mean squared gap against that of the held-out and later periods together, which stays fair when units differ in noise.',
    "Covariates are the treated unit's own regressors or a screen on the donors. They are not the predictors of the Synth packages, whose published results therefore differ: Proposition 99 gives -19.51 here, with a placebo p of 3/39. The sc estimator of synthdid gives -19.62 because its solver stops early. Exclude any donor that contains the treated unit, such as a national total.",
  ],
  checkedAgainst:
    "Independent quadratic programs and subsampling on Proposition 99, German reunification, the Swedish carbon tax and Li's showroom data; the solver against HiGHS; and the coverage in Li's simulations.",
  citations: [
    {
      key: 'li2020statistical',
      authors: ['Li, Kathleen T.'],
      year: 2020,
      title: 'Statistical Inference for Average Treatment Effects Estimated by Synthetic Control Methods',
      journal: 'Journal of the American Statistical Association',
    },
    citations.abadie2010,
    citations.abadie2015,
    citations.fermanPinto,
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: { ...role.covariates, accepts: 'number', help: 'Time-varying regressors, or a screen on the donors.' },
  },
  options,
  presets: variants.map((variant) => ({
    ...variant,
    help: `${variant.options.intercept ? 'A free' : 'No'} intercept; the weights ${variant.options.sumToOne ? '' : 'need not '}add to one.`,
  })),
  tables: {
    effect: familyTables.effect,
    byUnit: familyTables.byUnit,
    tests: {
      ...checkTests,
      terms: {
        ...checkTests.terms,
        serialPre: 'Serial correlation before',
        serialPost: 'Serial correlation after',
        endOfSample: 'End of sample',
      },
      fields: { ...checkTests.fields, pGreater: 'p, greater', pLess: 'p, less' },
    },
    coefficients: { title: 'Free coefficients', term: 'Regressor', terms: { intercept: 'Intercept', trend: 'Trend' } },
    placeboTime: backdatedTable,
    unitWeights: familyTables.unitWeights,
    path: familyTables.path,
    intervals: {
      title: 'Intervals by subsample size',
      term: 'Subsample and level',
      note: '1,000 draws each.',
      secondary: true,
    },
    ...checkTables,
  },
  scalars: {
    ...fitScalars,
    weightSum: 'Sum of weights',
    subsampleSize: 'Subsample size',
    variancePost: 'Variance from later errors',
  },
  sensitivity: {
    inference: [
      { label: 'Subsampling', options: { inference: 'subsampling', postErrors: 'iid' }, needs: 'manyPeriods' },
      {
        label: 'Subsampling, autoregressive errors',
        options: { inference: 'subsampling', postErrors: 'ar1' },
        needs: 'manyPeriods',
      },
      {
        label: 'End of sample',
        options: { inference: 'none' },
        row: { table: 'tests', term: 'endOfSample' },
        needs: 'manyPeriods',
      },
      ...placeboProcedures({ inference: 'none' }),
    ],
    influence: ['donor'],
    estimators: [variants[0], variants[2]].map(({ label, options: chosen }) => ({
      label: `Synthetic control, ${label[0].toLowerCase()}${label.slice(1)}`,
      options: chosen,
    })),
    placebos: ['time', 'space'],
    calibration: true,
    quick: { replications: 400, ...withoutChecks },
    pointOnly: { inference: 'none', ...withoutChecks },
  },
  example: {
    title: 'An energy levy and a synthetic region',
    story:
      'Simulated energy use in 21 regions over 50 years. One brings in a levy in 2010 that lowers its use by 5. A blend of a ' +
      'few others tracks it until then, and no donor treated as a placebo opens so large a gap relative to its earlier fit.',
    spec: { columns: levyColumns, options: { replications: 2000 } },
  },
  misfit: donorMisfit({ minNeverTreated: 1, minPrePeriods: 2 }),
  equivalents,
  exampleData: () => levyExample({ seed: 21, donors: 20, years: [1970, 2010, 2019], effect: -5, exposure: 1.1 }),
  run: ({ data, options: chosen }, context) => runSyntheticControl(data, chosen, context),
});
