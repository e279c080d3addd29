import { defineMethod } from '../../../contract/method';
import { panelRoles, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { checkTables, checkTests, citations, familyTables, fitScalars } from '../labels';
import { placeboProcedures, withoutChecks } from '../options';
import { varianceScalars, varianceVariants } from '../prediction';
import { equivalents } from './equivalents';
import { options, selectionLabels } from './options';
import { runHcw } from './run';

export const hcw = defineMethod({
  id: 'hcw',
  version: 1,
  family: 'synthetic',
  title: 'Panel data approach (Hsiao-Ching-Wan)',
  summary:
    'The effect on one treated unit, predicting its untreated path by an unconstrained regression on selected donors.',
  about: [
    'Donors that share common factors with the treated unit predict it, with an intercept and coefficients of any sign or sum. Parallel trends are not needed; the price is a long pre-treatment period or a careful choice of donors. The standard error adds the error of the fit to the noise after treatment, and ignores the selection.',
    'The lasso follows its exact path over 100 penalties, from the one that keeps no donor down to a thousandth of it (a hundredth with as many donors as periods), and takes the one with the least leave-one-out error. The intercept is not penalised and donors are standardised once, not in each fold, so cv.glmnet differs. The paper leaves these choices open.',
    "Best subsets are found exactly, by branch and bound, and the criteria count the intercept and the variance as parameters, as the R package pampe does. The best subset of every size is listed for up to 30 donors. With as many donors as periods they are searched in groups by id and the winners pooled, so the ids then matter. On Hong Kong's trade agreement AICc gives the published 0.0403, and the lasso 0.0361.",
    "The error of the fit is read at the donors' means after treatment; the dissertation uses their earlier means, which ignores drift. It also prints a truncated kernel, where the default here is Bartlett's. Placebos in space and time select donors again. Leaving a donor out does not: it runs least squares on the other selected ones.",
  ],
  checkedAgainst:
    "The R package pampe on Hong Kong for best subsets; exhaustive search and coordinate descent for the solvers; independent sandwich variances; and Tables 1 and 2 of Li's dissertation.",
  citations: [
    {
      key: 'hsiao2012panel',
      authors: ['Hsiao, Cheng', 'Ching, H. Steve', 'Wan, Shui Ki'],
      year: 2012,
      title:
        'A Panel Data Approach for Program Evaluation: Measuring the Benefits of Political and Economic Integration of Hong Kong with Mainland China',
      journal: 'Journal of Applied Econometrics',
    },
    {
      key: 'li2017estimation',
      authors: ['Li, Kathleen T.', 'Bell, David R.'],
      year: 2017,
      title: 'Estimation of Average Treatment Effects with Panel Data: Asymptotic Theory and Implementation',
      journal: 'Journal of Econometrics',
    },
    citations.li2018,
  ],
  roles: { ...panelRoles, ...treatmentRoles },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: "Best subset by AICc, as in Hsiao, Ching and Wan and pampe, with the variance that Li's dissertation prints.",
      options: { selection: 'aicc', evaluateAt: 'pre', kernel: 'truncated' },
      departure:
        "The literature selects donors by AICc, and its variance reads the fit's error at the earlier donor means with a truncated kernel.",
    },
  ],
  tables: {
    effect: familyTables.effect,
    byUnit: familyTables.byUnit,
    coefficients: {
      title: 'Fit before treatment',
      term: 'Regressor',
      terms: { intercept: 'Intercept', trend: 'Trend' },
    },
    tests: checkTests,
    placebo: familyTables.placebo,
    selection: {
      title: 'Selection',
      term: 'Size or grid point',
      fields: {
        rss: 'Residual sum of squares',
        criterion: 'Criterion',
        donors: 'Donors',
        lambda: 'Penalty',
        cvError: 'Leave-one-out error',
        selected: 'Donors kept',
      },
      secondary: true,
    },
    unitWeights: familyTables.unitWeights,
    path: familyTables.path,
    ...checkTables,
  },
  scalars: {
    ...fitScalars,
    ...varianceScalars,
    selected: 'Donors selected',
    lambda: 'Lasso penalty',
    cvError: 'Leave-one-out error',
  },
  sensitivity: {
    inference: [...varianceVariants, ...placeboProcedures()],
    quick: withoutChecks,
    influence: ['donor'],
    estimators: [{ label: 'Hsiao-Ching-Wan, lasso', options: { selection: 'lasso' } }],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { ...withoutChecks, postVariance: 'residuals', kernel: 'bartlett' },
    sweeps: [
      {
        title: 'Donor selection',
        axis: 'Rule',
        variants: Object.entries(selectionLabels).map(([selection, label]) => ({ label, options: { selection } })),
        track: { table: 'effect' },
      },
    ],
  },
  example: {
    title: 'An energy levy in a region unlike the others',
    story:
      'Simulated energy use in 17 regions over 50 years. The one that brings in a levy in 2008, lowering its use by 5, grows ' +
      'faster than any donor, so no weighted average could track it. A regression on the donors that the lasso keeps does.',
    spec: { columns: levyColumns },
  },
  misfit: donorMisfit({ minNeverTreated: 1, minPrePeriods: 5 }),
  equivalents,
  exampleData: () => levyExample({ seed: 22, donors: 16, years: [1970, 2008, 2019], effect: -5, exposure: 1.7 }),
  run: ({ data, options: chosen }, context) => runHcw(data, chosen, context),
});
