import { defineMethod } from '../../../contract/method';
import { optionalUnit, role, treatmentRoles } from '../../../contract/roles';
import { santAnnaZhao } from '../citations';
import { estimateTwoPeriods } from './estimate';
import { trainingProgramme } from './example';
import { equivalents } from './equivalents';
import { estimatorLabels, inferenceLabels, options } from './options';

export const drdid = defineMethod({
  id: 'drdid',
  version: 1,
  family: 'did',
  title: 'Doubly robust DiD, two periods',
  summary:
    'The effect on the treated from one before and one after period, when trends are parallel only given covariates.',
  about: [
    'The estimator joins a propensity score for being treated with a regression of the outcome among the comparison group, ' +
      'and is consistent if either is right. The improved version fits the score by tilting, which balances covariate means ' +
      'exactly and makes the standard error doubly robust too.',
    'With a unit column the data are a panel: covariates and weights are read from the earlier period, and units seen once ' +
      'are dropped. Without one, rows are repeated cross-sections, and the make-up of the groups must not change over time.',
    'Standard errors come from the influence function, summed within clusters, with normal critical values and no ' +
      'small-sample factor. Both bootstraps take the error from the interquartile range of the draws and the interval from ' +
      'the quantile of their absolute size.',
    'Differences from R DRDID 1.2.3: its traditional cross-section estimators give one term of the influence function the ' +
      "wrong sign, which moves errors by about 1%; its panel two-way error treats a unit's rows as independent, and its " +
      'cross-section one has a factor sqrt(n / (n - 1)); it uses 1.96 for the normal quantile; its weighted cross-section ' +
      'Abadie error takes the mean weight as known; and its improved panel estimator does not renormalise after trimming. ' +
      'These are slips rather than choices, so no preset brings them back. Trimming is in the package but not in the paper.',
  ],
  checkedAgainst:
    "R DRDID 1.2.3 and the paper's Table 3 on the LaLonde data; every influence function against a numerical derivative.",
  citations: [santAnnaZhao],
  roles: {
    outcome: role.outcome,
    unit: optionalUnit,
    time: role.time,
    group: {
      label: 'Treated group',
      help: '1 for the treated group in both periods, 0 for the comparison group.',
      accepts: 'number',
    },
    ...treatmentRoles,
    covariates: role.covariates,
    cluster: { ...role.cluster, auto: 'The unit, or else the row' },
    weights: role.weights,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'No trimming, as in the paper.',
      options: { trim: 1 },
      departure: 'Comparison rows with very high scores are trimmed, as in the R package; the paper trims none.',
    },
  ],
  tables: {
    effect: { title: 'Average effect on the treated', term: 'Effect' },
    estimators: {
      title: 'Every estimator',
      term: 'Estimator',
      terms: estimatorLabels,
      note: 'Analytic standard errors.',
    },
    balance: {
      title: 'Covariate balance',
      term: 'Covariate',
      fields: {
        treated: 'Treated',
        control: 'Comparison',
        weighted: 'Comparison, weighted',
        differenceBefore: 'Std. difference before',
        differenceAfter: 'Std. difference after',
      },
    },
  },
  scalars: {
    treated: 'Treated',
    controls: 'Comparison',
    trimmed: 'Trimmed',
    maxScore: 'Highest score',
    effectiveControls: 'Effective comparison size',
  },
  sensitivity: {
    inference: Object.entries(inferenceLabels).map(([inference, label]) => ({
      label,
      options: { inference },
      needs: 'manyClusters',
    })),
    influence: ['cluster'],
    estimators: (['drImproved', 'ipw', 'reg'] as const).map((estimator) => ({
      label: estimatorLabels[estimator],
      options: { estimator },
    })),
    placebos: ['space'],
    calibration: true,
    quick: { draws: 199 },
    pointOnly: { inference: 'analytic' },
  },
  example: {
    title: 'A training programme',
    story:
      'Simulated earnings of 800 people before and after a training programme that adds 1.5. The young enrol more often ' +
      'and their earnings grow faster anyway, so two-way fixed effects overstate the effect while the other estimators do not.',
    spec: {
      columns: {
        outcome: 'earnings',
        unit: 'person',
        time: 'year',
        group: 'trainee',
        covariates: ['age', 'schooling', 'married'],
      },
    },
  },
  misfit({ periods, repeatedRows, treatment }) {
    if (periods !== 2) return `Needs exactly two periods; the data have ${periods}.`;
    if (repeatedRows) return 'Needs one row for each unit and period; some are repeated.';
    return treatment?.switchesOff ? 'Needs units to stay treated; here the treatment switches off.' : undefined;
  },
  equivalents,
  exampleData: trainingProgramme,
  run: ({ data, options: chosen }, context) => estimateTwoPeriods(data, chosen, context),
});
