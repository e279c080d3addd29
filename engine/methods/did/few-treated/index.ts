import { InputError } from '../../../contract/errors';
import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import type { Procedure } from '../../../contract/sensitivity';
import { counted } from '../../../contract/wording';
import { fitVariance, SizeCorrectedTest } from '../../../inference/size-corrected';
import { Random } from '../../../numerics/random';
import { groupDesign } from './design';
import { estimateEffect } from './estimate';
import { childBenefit } from './example-data';
import { options, procedureLabels, roles } from './options';
import { present } from './present';
import { clusterRow, conleyTaberRow, donaldLangRow, endOfSampleRow, resampledRow, reweightedRow } from './procedures';
import { groupRows, varianceRows, warnOfDesign } from './variance-report';

const procedure = (term: keyof typeof procedureLabels, needs: Procedure['needs']): Procedure => ({
  label: procedureLabels[term],
  options: { null: 0, reweight: 'none', endOfSample: false },
  row: { table: 'inference', term },
  needs,
});

export const fewTreated = defineMethod({
  id: 'few-treated',
  version: 1,
  family: 'did',
  title: 'Few treated groups (Ferman-Pinto)',
  summary: 'Is a difference-in-differences estimate larger than chance, when only one or a few groups are treated?',
  about: [
    'The estimate is two-way fixed effects least squares. With few treated groups its error is mostly those groups’ own shocks, which clustered standard errors take to be near zero. The tests here learn the size of such shocks from the other groups. Conley and Taber borrow the controls’ residuals as they are. Ferman and Pinto first model their variance as a line in the inverse of group size and rescale them, so that a small treated group is not judged by large controls.',
    'Groups must be independent and their shocks alike up to the modelled scale. The residuals have the null imposed and include the treated groups, so a large true effect inflates the variance and p cannot fall much below one over the number of groups: an interval can be lopsided or unbounded. With one treated group and under 40 controls, the 95% Conley-Taber test rejects more than 5% of the time. The clustered and Donald-Lang rows are there for contrast.',
    'The paper gives a test; the interval here inverts it. The draws are compared with the estimate less the null, and cohorts share their donors, which keeps the covariance that common controls create. Weights enter as in the published version. Where a fitted variance is not positive, variances become inversely proportional to size, or equal, and are never floored. The paper prints its reweighted estimator with inverse standard deviations; inverse variances are offered too. The end-of-sample test is that of Andrews (2003) without its weighting matrix.',
  ],
  checkedAgainst:
    'An independent calculation from the paper’s formulas on castle-doctrine, Proposition 99 and simulated survey data, and the exact limit of the p-value from its characteristic function.',
  citations: [
    {
      key: 'ferman2019inference',
      authors: ['Ferman, Bruno', 'Pinto, Cristine'],
      year: 2019,
      title: 'Inference in Differences-in-Differences with Few Treated Groups and Heteroskedasticity',
      journal: 'Review of Economics and Statistics',
    },
    {
      key: 'conley2011inference',
      authors: ['Conley, Timothy G.', 'Taber, Christopher R.'],
      year: 2011,
      title: 'Inference with “Difference in Differences” with a Small Number of Policy Changes',
      journal: 'Review of Economics and Statistics',
    },
  ],
  roles,
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'Adds the reweighted estimator as the paper prints it, with inverse standard deviations.',
      options: { reweight: 'sd' },
    },
  ],
  tables: {
    effect: { title: 'Treatment effect', term: 'Effect' },
    inference: {
      title: 'Procedures compared',
      term: 'Procedure',
      terms: procedureLabels,
      fields: { draws: 'Values used', blocks: 'Blocks', note: 'Note' },
    },
    varianceModel: {
      title: 'Model for the variance',
      term: 'Cohort',
      fields: { a: 'Intercept', b: 'Slope on 1/size', weight: 'Cohort weight', fallback: 'Fallback' },
    },
    coefficients: { title: 'Covariates', term: 'Covariate', secondary: true },
    groups: {
      title: 'Residuals by group',
      term: 'Group',
      fields: { w: 'Residual change', q: 'Inverse size', variance: 'Fitted variance', normalized: 'Rescaled residual' },
      secondary: true,
    },
  },
  scalars: { treatedUnits: 'Treated groups', controlUnits: 'Never-treated groups' },
  sensitivity: {
    inference: [
      { ...procedure('fermanPinto', 'modelledVariance'), lent: true },
      procedure('residualBootstrap', 'alikeClusters'),
      procedure('conleyTaber', 'alikeClusters'),
      procedure('cluster', 'manyClusters'),
      procedure('donaldLang', 'independence'),
    ],
    influence: ['cluster', 'cohort', 'period'],
    estimators: [],
    placebos: ['time', 'space'],
    calibration: true,
    pointOnly: { draws: 1, reweight: 'none', endOfSample: false },
    quick: { draws: 499, reweight: 'none', endOfSample: false },
  },
  example: {
    title: 'One small region raises its child benefit',
    story:
      'Simulated survey means for 45 regions, from 60 to 3,000 households each. One small region raises its child benefit in 2016, and the true effect is 3 points. Its mean is noisier than most controls’, so the corrected interval is wider than the uncorrected one, and far wider than the clustered one.',
    spec: { columns: { outcome: 'employed', unit: 'region', time: 'year', treatment: 'benefit', size: 'households' } },
  },
  exampleData: childBenefit,
  misfit: needs({ minUnits: 6, adoption: { minNeverTreated: 5 } }),

  run({ data, options: { null: tested, level, draws, reweight, endOfSample } }, { notes, random, brief }) {
    const design = groupDesign(data, notes);
    const fit = estimateEffect(design, notes);
    if (fit.cohorts.length > 1 && (reweight !== 'none' || endOfSample)) {
      throw new InputError(
        `The option "${endOfSample ? 'endOfSample' : 'reweight'}" needs one cohort, but there are ${fit.cohorts.length} adoption dates. Turn it off.`,
        [{ label: 'Turn it off', patch: { options: { reweight: 'none', endOfSample: false } } }],
      );
    }
    const streams = Random.streams(random('donors').bits(), 'donors');
    const question = { design, fit, tested, level, draws, streams, notes };
    const models = fit.cohorts.map((cohort) => fitVariance(fit, cohort, tested));
    warnOfDesign(design, fit, models, notes);
    const tests = [false, true].map(
      (uncorrected) => new SizeCorrectedTest({ ...fit, uncorrected }, fit.effect, draws, streams),
    );
    const rows = [
      resampledRow('fermanPinto', tests[0], question),
      resampledRow('residualBootstrap', tests[1], question),
      conleyTaberRow(question, random('assignments')),
      clusterRow(question),
      donaldLangRow(question),
      ...(reweight === 'none' ? [] : [reweightedRow(question, reweight)]),
      ...(endOfSample ? [endOfSampleRow(question)] : []),
    ];
    for (const row of rows.slice(0, 2)) {
      const open = ['lower', 'upper']
        .filter((end) => row[end] === undefined)
        .map((end) => (end === 'lower' ? 'below' : 'above'));
      if (open.length === 0) continue;
      notes.warn(
        `The ${row === rows[0] ? 'Ferman-Pinto' : 'uncorrected bootstrap'} interval is unbounded ${open.join(' and ')}: no effect within 50 ` +
          'standard errors is rejected, because p cannot fall far below one over the number of groups. Lower the confidence level.',
      );
    }
    return {
      tables: {
        effect: [{ ...rows[0], term: 'ATT' }],
        inference: rows,
        varianceModel: varianceRows(fit, models),
        coefficients: fit.coefficients,
        groups: brief ? undefined : groupRows(design, fit, models),
      },
      scalars: {
        observations: design.data.rows,
        units: design.unit.count,
        periods: design.time.count,
        treatedUnits: design.treated.length,
        controlUnits: design.controls.length,
      },
      inference: `Ferman-Pinto resampling of ${design.unit.name} residuals, corrected for size (${counted(draws, 'draw')})`,
      fixedEffects: [design.unit.name, design.time.name],
      present: () =>
        present(
          question,
          rows,
          models,
          tests.map((test) => test.nullDraws(tested)),
        ),
    };
  },
});
