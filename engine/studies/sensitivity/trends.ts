import { findMethod } from '../../catalogue';
import type { PanelOptions } from '../../contract/dashboard';
import { InputError } from '../../contract/errors';
import { finishNumbers } from '../../contract/finish';
import { Notes } from '../../contract/notes';
import type { Row } from '../../contract/result';
import type { Spec } from '../../contract/spec';
import { createWorkspace, defineTask } from '../../contract/task';
import { describeBound, type TrendCurve, type TrendFan } from '../../contract/trends';
import { estimateRow } from '../../inference/rows';
import { honestDid, loadEstimates, type TrendInput } from '../../methods/did/honest-did';
import {
  benchmarks,
  defaultInference,
  defaultRange,
  type Settings,
  TrendAnalysis,
} from '../../methods/did/honest-did/analysis';
import { curveRows, eventRows, trendFans, warnOfCurve } from '../../methods/did/honest-did/curve';
import { type DatedEstimates, describeTarget, targetWeights } from '../../methods/did/honest-did/input';
import { sphereDirections } from '../../methods/did/honest-did/least-favourable';
import { TrendModel } from '../../methods/did/honest-did/model';
import { inferenceLabels, settle } from '../../methods/did/honest-did/options';
import { range } from '../../numerics/vector';
import { runSpec } from '../../run';
import { caution, clusterFacts } from './advice';
import { translate } from './borrow';
import { sceneOf } from './scene';
import type { Draft, Subject } from './subject';

const STEPS = 100;

type Options = PanelOptions<'trends'>;

/** Where the estimates come from, and a sentence to say so when they are not the analysis's own. */
function sourceOf({ method, spec }: Subject, { window }: Options): { input: TrendInput; note?: string } {
  if (method === honestDid) return { input: { ...(spec.input as unknown as TrendInput), ...(window && { window }) } };
  const { trendsFrom } = method.sensitivity ?? {};
  if (!trendsFrom) return { input: { spec, window } };
  const lender = findMethod(trendsFrom.method);
  return {
    input: { spec: translate(spec, lender, trendsFrom.options).spec, window },
    note: `This method has no leads and lags with one reference period, so those of “${lender.title}” on the same data stand in.`,
  };
}

/** The intervals take the covariance as known, which a few clusters cannot make it. */
function clusterWarnings(subject: Subject): string[] {
  const facts = subject.method === honestDid ? undefined : clusterFacts(sceneOf(subject));
  if (facts?.treated === 1) {
    throw new InputError(
      'With one treated cluster the event study’s covariance misses that cluster’s own noise, so robust intervals would be far too short. ' +
        'See the inference and placebo panels.',
    );
  }
  const doubt = caution('manyClusters', facts);
  return doubt ? [`The robust interval takes the covariance as known. It t${doubt.slice(1)}`] : [];
}

/** In an analysis's own event time, periods of anticipation come after the reference but hold no effect of interest. */
function targetOf(
  estimates: DatedEstimates,
  target: Options['target'],
  inEventTime: boolean,
): { weights: Float64Array; words: string } {
  const later = estimates.periods.slice(estimates.pre);
  const treated = inEventTime && later.some((period) => period >= 0) ? later.filter((period) => period >= 0) : later;
  if (target === 'average') {
    const weights = Float64Array.from(later, (period) => Number(treated.includes(period)) / treated.length);
    return { weights, words: `the average effect over periods ${treated[0]} to ${treated.at(-1)}` };
  }
  const chosen = { period: target === 'first' ? treated[0] : target };
  return { weights: targetWeights(estimates, chosen), words: describeTarget(estimates, chosen) };
}

/** The next of 1, 2, 2.5, 4, 5 or 10 times a power of ten, so that the slider's steps are round numbers. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number(([1, 2, 2.5, 4, 5, 10].find((step) => step * power >= value * (1 - 1e-9))! * power).toPrecision(2));
}

interface CurveInput {
  readonly estimates: DatedEstimates;
  readonly weights: Float64Array;
  readonly settings: Omit<Settings, 'directions'>;
  readonly bounds: readonly number[];
  readonly seed: number;
}

const curveTask = defineTask('sensitivity/trends', ({ estimates, weights, settings, bounds, seed }: CurveInput) => {
  const directions = sphereDirections(createWorkspace(seed).random);
  const rowAt = curveRows(new TrendAnalysis(new TrendModel(estimates, weights), { ...settings, directions }));
  const fanAt = trendFans(estimates, settings);
  return (index): { row: Row; fan: TrendFan } => ({ row: rowAt(bounds[index]), fan: fanAt(bounds[index]) });
});

const asJson = (rows: readonly Row[]): readonly Row[] =>
  finishNumbers({ tables: { rows }, scalars: {} }, new Notes()).tables.rows!;

/** Robust intervals for every position of the slider, so that moving it computes nothing. */
export async function trendStudy(subject: Subject, options: Options): Promise<Draft> {
  const { level, table, host, spec } = subject;
  const { restriction, sign, monotone } = options;
  const bound = { restriction, sign, monotone };
  const notes = new Notes();
  const { input, note } = sourceOf(subject, options);
  const fewClusters = clusterWarnings(subject);
  const run = (inner: Spec): ReturnType<typeof runSpec> => runSpec(inner, table, { ...host, brief: true });
  const { estimates, outcome } = await loadEstimates(input, { run, method: findMethod, notes });
  const { weights, words } = targetOf(estimates, options.target, 'spec' in input);
  const { directions, ...settings } = settle(
    { ...bound, level, moments: 'post' },
    estimates,
    sphereDirections(subject.random),
    notes,
  );
  const model = new TrendModel(estimates, weights);
  const analysis = new TrendAnalysis(model, { ...settings, directions });
  const marks = benchmarks(model, level);
  const usual = defaultRange(model, bound, marks);
  const breakdown = analysis.breakdown(0, usual) ?? 'none';
  const widest = options.range ?? roundedUp(Math.max(usual, breakdown === 'none' ? 0 : 1.2 * breakdown));
  // Coarse steps come first, so that a slow curve has its shape at once and then fills in.
  const steps = [
    ...new Set([STEPS, 10, 5, 1].flatMap((stride) => range(STEPS + 1).filter((step) => step % stride === 0))),
  ];
  const bounds = steps.map((step) => Number(((widest * step) / STEPS).toPrecision(6)));

  const word = (points: readonly { row: Row; fan: TrendFan }[]): Draft => {
    const ordered = [...points].sort((a, b) => (a.row.m as number) - (b.row.m as number));
    const rows = ordered.map(({ row }) => row);
    const cautions = new Notes();
    warnOfCurve(analysis, rows, marks, cautions);
    const original = estimateRow('original', model.estimate, model.se, level);
    const curve: TrendCurve = {
      ...marks,
      bound,
      outcome,
      target: words,
      level,
      tested: 0,
      original,
      event: eventRows(estimates, level),
      rows: asJson(rows),
      breakdown,
    };
    const listedRows = rows
      .filter((row) => steps[bounds.indexOf(row.m as number)] % 10 === 0)
      .map(({ term, lower, upper, idLower, idUpper }) => ({ term, lower, upper, idLower, idUpper }));
    return {
      findings: [],
      warnings: [...(note ? [note] : []), ...fewClusters, ...notes.warnings, ...cautions.warnings],
      notes: [
        `Intervals are those of Rambachan and Roth (${inferenceLabels[defaultInference(bound)].toLowerCase()}); they take the estimates to be normal with a known covariance.`,
        'Whether a given M is plausible is a question about the setting, which the data cannot settle.',
      ],
      tables: [
        {
          id: 'intervals',
          title: `Robust intervals for ${words}`,
          term: 'Bound M',
          fields: honestDid.tables.sensitivity.fields,
          note: describeBound(bound, 'M'),
          rows: [{ term: 'Parallel trends', lower: original.lower, upper: original.upper }, ...listedRows],
        },
      ],
      citations: honestDid.citations,
      trends: { curve, fans: ordered.map(({ fan }) => fan), range: widest },
    };
  };
  const arrived: { row: Row; fan: TrendFan }[] = [];
  const onOutput = (point: (typeof arrived)[number]): void =>
    subject.stream(arrived.push(point), bounds.length, () => word(arrived));
  return word(
    await subject.map(curveTask, { estimates, weights, settings, bounds, seed: spec.seed }, bounds.length, {
      label: 'Robust intervals',
      onOutput,
    }),
  );
}
