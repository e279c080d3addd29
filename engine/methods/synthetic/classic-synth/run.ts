import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Figure, Mark } from '../../../contract/figure';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { listed, quoted, rounded } from '../../../contract/wording';
import { dot, mean, range, standardDeviation } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { rankP, runChecks } from '../checks';
import { placeboPositions, readDonorPanel, requireAffordable } from '../design';
import { backdatedFigure, fitFigures, legendName, pathFigure, weightsFigure } from '../figures';
import { meanSquare, pathRows, summariseGaps } from '../gaps';
import { TREATED } from '../refits';
import { fitTreated, type Study, type StudyFit, weightRows } from '../treated';
import { type ClassicFit, fitClassic, type Model, refitter } from './fit';
import type { Options } from './options';
import { periodsOf, type Predictor, readPredictors, withCompletePredictors } from './predictors';

/** Minima whose fits differ by less than this share count as one. */
const SAME_MINIMUM = 1e-3;

function modelOf(study: Study, predictors: readonly Predictor[], options: Options, seed: number): Model {
  const given = typeof options.v === 'string' ? undefined : options.v;
  if (
    given &&
    (given.length !== predictors.length || given.some((weight) => weight < 0) || given.every((weight) => weight === 0))
  ) {
    throw new InputError(
      `"v" must list ${predictors.length} numbers, none negative and not all zero, for ${listed(
        predictors.map(({ name }) => name),
        20,
      )}; it is ${given.join(', ')}.`,
    );
  }
  return {
    outcome: study.panel.outcome,
    treated: study.units[0],
    donors: study.donors,
    predictors: predictors
      .map((predictor, k) => ({ ...predictor, given: given?.[k] }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    fitPeriods: periodsOf(study, options.fitPeriods, 'fitPeriods'),
    options,
    seed,
  };
}

function minimaRows({ minima }: ClassicFit, start: number): Row[] {
  const groups: (typeof minima)[number][][] = [];
  for (const minimum of minima) {
    const last = groups.at(-1);
    if (last && minimum.mspe <= last[0].mspe * (1 + SAME_MINIMUM)) last.push(minimum);
    else groups.push([minimum]);
  }
  return groups.map((group, rank) => ({
    term: String(rank + 1),
    mspe: group[0].mspe,
    estimate: mean(group[0].gaps.subarray(start)),
    starts: group.length,
    local: group.some(({ local }) => local),
  }));
}

function describeRule({ v, search }: Options): string {
  if (typeof v !== 'string') return 'V is as given, rescaled to add to one';
  if (v === 'nested')
    return `V minimises the outcome gap over the fit periods (the nested rule, R's default), by a ${search} search`;
  return v === 'equal'
    ? 'V is equal, after scaling each predictor by its standard deviation'
    : "V comes from regressions (Stata's default)";
}

function explainFit(study: Study, model: Model, fit: ClassicFit, notes: Notes): void {
  notes.convention(
    `${describeRule(model.options)}. Many V give the same donor weights, so V does not measure a predictor's importance.`,
  );
  if (fit.exact) {
    notes.warn(
      'The predictors are matched exactly, by many sets of donor weights, so V plays no part. Those that fit the outcome best are reported. Add predictors.',
    );
  }
  const dominant = fit.v.findIndex((weight) => weight > 0.99);
  if (dominant >= 0 && fit.v.length > 1) {
    notes.warn(
      `${quoted(fit.predictors[dominant].name)} holds over 99% of V, so the other predictors barely count. Check their balance.`,
    );
  }
  const lags = model.predictors.filter(({ isOutcome, periods }) => isOutcome && periods.length === 1);
  if (new Set(lags.map(({ periods }) => periods[0])).size === study.start && lags.length < model.predictors.length) {
    notes.warn(
      'Every pre-treatment outcome is a predictor, so the other predictors barely count. Use fewer outcomes, or synthetic-control.',
    );
  }
  const local = fit.minima.find((minimum) => minimum.local)!;
  if (local.mspe > fit.mspe * (1 + SAME_MINIMUM)) {
    notes.warn(
      `The fit has several minima. From the two starts that Synth uses, the search stops at a mean squared gap of ${rounded(local.mspe)}, ` +
        `with an effect of ${rounded(mean(local.gaps.subarray(study.start)))}; the global search reaches ${rounded(fit.mspe)} and is reported. Compare them under "Minima found".`,
    );
  }
}

function balanceFigure(study: Study, fit: ClassicFit, names: readonly string[]): Figure {
  const ordered = names.map((name) => fit.predictors.find((predictor) => predictor.name === name)!.values);
  const points = (name: string, tone: 'accent' | 'muted', blend: (donors: Float64Array) => number): Mark => ({
    kind: 'points',
    name,
    tone,
    hollow: tone === 'muted',
    x: ordered.map((values) => (blend(values.subarray(1)) - values[0]) / standardDeviation(values)),
    y: range(names.length),
  });
  return {
    id: 'balance',
    title: 'Predictor balance',
    x: { label: `Difference from ${legendName(study)}, in standard deviations` },
    y: { label: '', categories: names },
    marks: [
      { kind: 'rule', x: 0 },
      points('Donor mean', 'muted', mean),
      points('Synthetic', 'accent', (donors) => dot(donors, fit.weights)),
    ],
  };
}

function backdate(
  { panel, start }: Study,
  model: Model,
  position: number,
  notes: Notes,
): { position: number; gaps: Float64Array; row: Row } {
  const term = panel.time.labels[position];
  const fit = attempt(() => fitClassic(model, { target: TREATED, periods: position }));
  if (fit instanceof InputError)
    throw new InputError(`The placebo start ${term} in "placeboStarts" cannot be fitted. ${fit.message}`);
  const lost = model.predictors.filter(({ name }) => !fit.predictors.some((kept) => kept.name === name));
  if (lost.length)
    notes.warn(
      `The placebo from ${term} goes without ${listed(lost.map(({ name }) => quoted(name)))}, for lack of earlier data.`,
    );
  const tested = fit.gaps.subarray(position, start);
  return { position, gaps: fit.gaps, row: { term, estimate: mean(tested), mse: meanSquare(tested) } };
}

function requireQuickSearch({ donors, predictors: { length: count }, options }: Model): void {
  if (options.v !== 'nested') return;
  const starts = options.search === 'global' ? count + 12 : 2;
  const fits = options.placeboInSpace || options.heldOutPeriods > 0 ? donors.length : 1;
  const solve = 20 * count * (donors.length + count ** 2 / 4);
  requireAffordable(
    fits * starts * 200 * count * solve,
    'The nested search',
    'Use the "local" search or the "regression" rule, or turn off "placeboInSpace".',
  );
}

async function fitStudy(given: Study, options: Options, context: RunContext): Promise<StudyFit> {
  const { notes } = context;
  const predictors = readPredictors(given, options);
  const study = withCompletePredictors(given, predictors, options, notes);
  const { panel, start, observed, donors } = study;
  const model = modelOf(study, predictors, options, context.random('classic-synth/starts').bits());
  const positions = placeboPositions(panel.time, options.placeboStarts, { start, before: 2 });
  requireQuickSearch(model);
  const fit = fitClassic(model, { target: TREATED, periods: start });
  explainFit(study, model, fit, notes);
  const { gaps, weights } = fit;
  const { estimate, preRmse, postRmse } = summariseGaps(gaps, start);
  const backdated = positions.map((position) => backdate(study, model, position, notes));
  const checks = await runChecks({ study, gaps, weights, refit: refitter(model, context) }, options, context);
  const { keptGaps } = checks;
  const periodP = (t: number): number | undefined =>
    keptGaps && t >= start
      ? rankP(
          Math.abs(gaps[t]),
          keptGaps.map((placebo) => Math.abs(placebo[t])),
        )
      : undefined;
  const names = predictors.map(({ name }) => name);
  const places = names.map((name) => fit.predictors.findIndex((predictor) => predictor.name === name));
  const balance = places.map((place): Row => {
    const { name: term, values } = fit.predictors[place];
    return {
      term,
      treated: values[0],
      synthetic: dot(values.subarray(1), weights),
      donorMean: mean(values.subarray(1)),
    };
  });
  return {
    effect: { term: 'ATT', estimate },
    gaps,
    tables: {
      tests: checks.tests,
      balance,
      placeboTime: backdated.map(({ row }) => row),
      unitWeights: weightRows(study, weights),
      predictorWeights: places.map((place, k) => ({ term: names[k], estimate: fit.v[place] })),
      minima: options.v === 'nested' ? minimaRows(fit, start) : [],
      path: pathRows(panel.time, observed, gaps).map((row, t) => ({ ...row, p: periodP(t) })),
      ...checks.tables,
    },
    scalars: {
      units: donors.length + 1,
      observations: (donors.length + 1) * panel.time.count,
      mspe: fit.mspe,
      mspeBound: fit.bound,
      predictorLoss: fit.predictorLoss,
      preRmse,
      postRmse,
      donors: donors.length,
      placebosKept: keptGaps?.length,
    },
    inference: keptGaps && `permutation test over ${keptGaps.length} placebos`,
    remark: checks.remark,
    figures: () => [
      pathFigure(study, gaps),
      weightsFigure(panel, donors, weights),
      balanceFigure(study, fit, names),
      ...fitFigures(study, gaps),
      ...checks.figures(),
      ...backdatedFigure(study, backdated),
    ],
  };
}

export function runClassicSynth(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const panel = readDonorPanel(data, options, { donors: 2, prePeriods: 2, sparseCovariates: true }, context.notes);
  const { treated, unit } = panel;
  if (treated.length > 1) {
    throw new InputError(
      `This method takes one treated unit, but there are ${treated.length}: ${listed(treated.map((code) => unit.display(code)))}. ` +
        'Exclude the others, or use generalized-synth or sdid.',
      [{ ...panel.excluding(treated.slice(1)), label: `Keep only ${unit.display(treated[0])}` }],
    );
  }
  return fitTreated(panel, options, context, (study, own) => fitStudy(study, options, own));
}
