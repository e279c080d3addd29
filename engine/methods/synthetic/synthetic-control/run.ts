import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Figure } from '../../../contract/figure';
import { histogramMark } from '../../../contract/figures';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted, percent, rounded } from '../../../contract/wording';
import { centred, mean, sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { runChecks } from '../checks';
import { placeboPositions, readDonorPanel } from '../design';
import { backdatedFigure, fitFigures, pathFigure, weightsFigure } from '../figures';
import { fitMeasures, gapsOf, meanSquare, pathRows, summariseGaps } from '../gaps';
import { TREATED } from '../refits';
import { fitTreated, type Study, type StudyFit, weightRows } from '../treated';
import { fitBefore, predict, type Regression } from './fit';
import { matchedDonors, modelOf, refitter, regressionFor, unconstrainedError } from './model';
import type { Options } from './options';
import { drawErrors, intervalOf, postVariance, subsampledEffect, type Subsampling } from './subsampling';
import { endOfSampleTest, serialTests } from './tests';

const coefficientCount = ({ donors, free }: Regression): number => donors.rows + free.length;

function subsampleSize({ start, observed }: Study, options: Options): number {
  const size = options.subsampleSize ?? Math.floor((2 * start) / 3);
  const without = [{ label: 'Give the estimate without an interval', patch: { options: { inference: 'none' } } }];
  if (observed.length - start < 2) {
    throw new InputError(
      'Subsampling needs at least 2 post-treatment periods; there is 1. Set "inference" to "none" and read the end-of-sample test.',
      without,
    );
  }
  if (size >= 2 && size <= start) return size;
  throw new InputError(
    `"subsampleSize" must lie between 2 and the ${start} pre-treatment periods; it is ${size}.`,
    without,
  );
}

/** The interval at other subsample sizes and levels, as in Li's Table 12. */
async function intervalRows(estimate: number, given: Subsampling, context: RunContext): Promise<Row[]> {
  const sizes = new Set([2, 4, 6, 8, 9].map((ninths) => Math.round((ninths * given.start) / 9)));
  const rows: Row[] = [];
  for (const size of sizes) {
    if (size <= coefficientCount(given.regression)) continue;
    const errors = await drawErrors({ ...given, size, draws: 1000 }, context);
    for (const level of [0.8, 0.9, 0.95, 0.99]) {
      const { lower, upper } = intervalOf(estimate, errors, level);
      rows.push({ term: `${size}:${level}`, label: `${size} periods, ${percent(level)}`, lower, upper });
    }
  }
  return rows;
}

async function backdate(
  { panel, start: end }: Study,
  regression: Regression,
  { position, size }: { position: number; size?: number },
  options: Options,
  context: RunContext,
): Promise<{ position: number; gaps: Float64Array; row: Row }> {
  const term = panel.time.labels[position];
  const coefficients = fitBefore(regression, position);
  const gaps = gapsOf(regression.observed, predict(regression, coefficients), position);
  const tested = gaps.subarray(position, end);
  const estimate = mean(tested);
  const row = {
    term,
    estimate,
    mse: meanSquare(tested),
    mseOls: unconstrainedError(regression, options.intercept, position, end),
  };
  if (size === undefined) return { position, gaps, row };
  try {
    if (tested.length < 2) throw new InputError('Subsampling needs at least 2 periods from the start on.');
    const variancePost = postVariance(centred(tested), options.postErrors);
    const scaled = Math.max(2, Math.round((size * position) / end));
    const given = {
      regression,
      coefficients,
      start: position,
      end,
      size: scaled,
      draws: options.replications,
      variancePost,
    };
    return {
      position,
      gaps,
      row: { ...row, ...intervalOf(estimate, await drawErrors(given, context), options.level) },
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.notes.warn(`The placebo from ${term} has no interval. ${error.message}`);
    return { position, gaps, row };
  }
}

function warnAboutFit(
  regression: Regression,
  fit: { start: number; size?: number; perfect: boolean; unique: boolean },
  notes: Notes,
): void {
  const count = coefficientCount(regression);
  const { start, size = start } = fit;
  if (count > size) {
    const rows = count > start ? `${start} pre-treatment periods` : `${size} periods of a subsample`;
    notes.warn(
      `The ${count} coefficients outnumber the ${rows}; the theory behind the interval needs few donors. Narrow the donor pool, or use sc-ttest or sdid.`,
    );
  }
  if (fit.perfect)
    notes.warn(
      'The fit before treatment is perfect, so it says nothing about how well the donors predict. Narrow the donor pool, or try a placebo date.',
    );
  if (!fit.unique)
    notes.convention('Several sets of weights fit equally well; the most evenly spread one is reported.');
}

const subsamplingFigure = ({ panel }: Study, estimate: number, errors: Float64Array): Figure => ({
  id: 'subsampling',
  title: 'Subsampling distribution',
  caption: 'The estimate less each simulated error; the interval is read from its tails.',
  x: { label: `Effect on ${panel.outcomeLabel}` },
  y: { label: 'Subsamples' },
  marks: [
    histogramMark(
      errors.map((error) => estimate - error),
      { tone: 'muted' },
    ),
    { kind: 'rule', x: estimate, tone: 'accent', label: 'Estimate' },
  ],
});

async function fitStudy(given: Study, options: Options, context: RunContext): Promise<StudyFit> {
  const { notes, brief } = context;
  const { panel, start, observed } = given;
  const screened = options.covariateUse === 'matching' && panel.data.has('covariates');
  const study = screened ? { ...given, donors: matchedDonors(given) } : given;
  const model = modelOf(study, options);
  const regression = regressionFor(model, { target: TREATED, periods: start });
  const positions = placeboPositions(panel.time, options.placeboStarts, {
    start,
    before: Math.max(2, regression.free.length + 1),
  });
  const coefficients = fitBefore(regression, start);
  const { weights, unique } = coefficients;
  const gaps = gapsOf(observed, predict(regression, coefficients), start);
  const { estimate, preRmse } = summariseGaps(gaps, start);
  const deviations = centred(gaps.subarray(start));
  const size = options.inference === 'subsampling' ? subsampleSize(study, options) : undefined;
  const variancePost = size && postVariance(deviations, options.postErrors);
  const subsampling =
    size === undefined
      ? undefined
      : {
          regression,
          coefficients,
          start,
          end: gaps.length,
          size,
          draws: options.replications,
          variancePost: variancePost!,
        };
  const errors = subsampling && (await drawErrors(subsampling, context));
  warnAboutFit(regression, { start, size, perfect: preRmse === 0, unique }, notes);
  const tests = [
    ...serialTests(gaps.subarray(0, start), deviations, options, notes),
    ...endOfSampleTest(gaps, start, options.null, notes),
  ];
  const checks = await runChecks({ study, gaps, weights, refit: refitter(model, context) }, options, context);
  const backdated: Awaited<ReturnType<typeof backdate>>[] = [];
  for (const position of positions)
    backdated.push(await backdate(study, regression, { position, size }, options, context));
  return {
    effect: { term: 'ATT', estimate, ...(errors && subsampledEffect(estimate, errors, options)) },
    gaps,
    tables: {
      tests: [...checks.tests, ...tests],
      coefficients: regression.freeNames.map((term, k) => ({ term, estimate: coefficients.free[k] })),
      placeboTime: backdated.map(({ row }) => row),
      unitWeights: weightRows(study, weights),
      path: pathRows(panel.time, observed, gaps),
      intervals: subsampling && !brief ? await intervalRows(estimate, subsampling, context) : [],
      ...checks.tables,
    },
    scalars: {
      preRmse,
      ...fitMeasures(observed, gaps, start),
      weightSum: sum(weights),
      donors: study.donors.length,
      subsampleSize: size,
      variancePost,
    },
    inference: size ? `subsampling interval, ${counted(options.replications, 'draw')} of ${size} periods` : undefined,
    remark: checks.remark,
    figures: () => [
      pathFigure(study, gaps),
      weightsFigure(panel, study.donors, weights),
      ...fitFigures(study, gaps),
      ...checks.figures(),
      ...backdatedFigure(study, backdated),
      ...(errors ? [subsamplingFigure(study, estimate, errors)] : []),
    ],
  };
}

export function runSyntheticControl(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  if (options.trend && !options.intercept) {
    throw new InputError('The "trend" needs the "intercept". Turn that on too.', [
      { label: 'Add the intercept', patch: { options: { intercept: true } } },
    ]);
  }
  if (options.covariateUse === 'matching' && !data.has('covariates')) {
    throw new InputError(
      'Screening donors by "matching" needs covariates. Choose some, or set "covariateUse" to "regressors".',
    );
  }
  const panel = readDonorPanel(data, options, { donors: 1, prePeriods: 2 }, notes);
  notes.convention(
    'The weights match every pre-treatment outcome. The Synth packages match chosen predictors instead, so their published weights and p-values differ; classic-synth does that.',
  );
  if (options.inference === 'subsampling') {
    notes.convention(
      'The interval is not symmetric, and the standard error is only descriptive. Both assume a correct model and uncorrelated errors before treatment; sc-ttest assumes less.',
    );
  }
  if (options.null !== 0)
    notes.convention(`The subsampling and end-of-sample p-values test an effect of ${rounded(options.null)}.`);
  return fitTreated(panel, options, context, (study, own) => fitStudy(study, options, own));
}
