import { defineMethod } from '../../../contract/method';
import { panelRoles, treatmentRoles } from '../../../contract/roles';
import { donorMisfit } from '../design';
import { levyColumns, levyExample } from '../example-data';
import { citations, familyTables, fitScalars } from '../labels';
import { varianceScalars, varianceVariants } from '../prediction';
import { modelLabels, options } from './options';
import { runAugmentedDid } from './run';

export const augmentedDid = defineMethod({
  id: 'augmented-did',
  version: 1,
  family: 'synthetic',
  title: 'Augmented difference-in-differences',
  summary:
    'The effect on a treated unit that moves with the controls but not in parallel: their average is rescaled and given a trend.',
  about: [
    'The treated series is regressed, before treatment, on a constant, the plain average of the controls and a trend. The effect is the mean gap from that fit afterwards. Only three coefficients are estimated however many controls there are, but it needs long periods on both sides of treatment, and when trends really are parallel it is noisier than plain difference-in-differences. A Wald test of a slope of one and no trend, which is our addition, says whether the plain model fits.',
    'The variance adds the error of the fit, usually the larger part when a trend is extrapolated, to the noise after treatment. Measured from the later gaps, that noise includes changes in the effect itself; measured from the earlier gaps it does not. The dissertation prints a truncated kernel and gives only the order of the lag length; the default here is the Bartlett kernel with the fourth root of the number of periods. The mean later trend value is exact, where the appendix is half a period short.',
    'Several treated units are fitted one by one, and the mean of their effects has no interval because they share their controls. Units with one date can be averaged first, which gives one. This is not the augmented synthetic control of Ben-Michael, Feller and Rothstein, nor forward difference-in-differences.',
  ],
  checkedAgainst:
    "Independent least squares with sandwich variances on four data sets, and the mean squared errors in Table 4 of Li's dissertation. No published package was at hand.",
  citations: [
    citations.li2018,
    {
      key: 'li2023augmented',
      authors: ['Li, Kathleen T.', 'Van den Bulte, Christophe'],
      year: 2023,
      title: 'Augmented Difference-in-Differences',
      journal: 'Marketing Science',
    },
  ],
  roles: { ...panelRoles, ...treatmentRoles },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'The truncated kernel that the dissertation prints.',
      options: { kernel: 'truncated' },
      departure:
        'Serial correlation is weighted by the Bartlett kernel; the dissertation prints a truncated one, which can give a negative variance.',
    },
  ],
  tables: {
    effect: familyTables.effect,
    byUnit: familyTables.byUnit,
    coefficients: {
      title: 'Fit before treatment',
      term: 'Regressor',
      terms: { intercept: 'Intercept', controlMean: 'Control average', trend: 'Trend' },
    },
    comparison: {
      title: 'The four models',
      term: 'Model',
      terms: modelLabels,
      fields: { rSquared: 'R² before', percentEffect: 'Effect, %' },
    },
    tests: {
      title: 'Does plain difference-in-differences fit?',
      term: 'Test',
      terms: { parallel: 'Slope of one and no trend (χ²)' },
    },
    placebo: familyTables.placebo,
    path: familyTables.path,
  },
  scalars: { ...fitScalars, ...varianceScalars, donors: 'Controls' },
  sensitivity: {
    inference: varianceVariants,
    influence: ['donor'],
    estimators: [{ label: 'Augmented difference-in-differences', options: { model: 'full' } }],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { placeboStarts: [], postVariance: 'residuals', kernel: 'bartlett' },
    sweeps: [
      {
        title: 'Lags of serial correlation',
        axis: 'Lags',
        variants: [0, 1, 2, 3, 5, 8].map((lags) => ({ label: String(lags), options: { lags } })),
        track: { table: 'effect' },
        when: { variance: ['hac'] },
      },
    ],
  },
  example: {
    title: 'An energy levy in a fast-growing region',
    story:
      'Simulated energy use in 31 regions over 55 years. The one that brings in a levy in 2005, lowering its use by 5, was ' +
      'growing much faster than the rest. Plain difference-in-differences gets the sign wrong; a scale and a trend mend it.',
    spec: { columns: levyColumns },
  },
  misfit: donorMisfit({ minNeverTreated: 1, minPrePeriods: 4 }),
  exampleData: () => levyExample({ seed: 14, donors: 30, years: [1965, 2005, 2019], effect: -5, exposure: 1.5 }),
  run: ({ data, options: chosen }, context) => runAugmentedDid(data, chosen, context),
});
