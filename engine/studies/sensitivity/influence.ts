import type { PanelTable } from '../../contract/dashboard';
import type { Figure, Mark } from '../../contract/figure';
import { periodAxis } from '../../contract/figures';
import { numberAt, type Result } from '../../contract/result';
import type { Sensitivity } from '../../contract/sensitivity';
import { patchSpec } from '../../contract/spec';
import { counted, listed, quoted, rounded } from '../../contract/wording';
import { groupSums, range } from '../../numerics/vector';
import { createAbsorber } from '../../panel/absorb';
import type { Factor } from '../../panel/factor';
import { type Scene, sceneOf, treatedRows } from './scene';
import { rerunAll, type Outcomes, rowAt, type Stage } from './stage';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';
import { endsOf, firstSentence, movement } from './words';

const MOST_DELETIONS = 500;
/** Up to this many deletions are named on the axis. */
const MOST_NAMED = 14;

interface Deletion {
  readonly code: number;
  readonly name: string;
  readonly treated?: boolean;
}

/** All the deletions of one sort. */
interface Series {
  readonly id: NonNullable<Sensitivity['influence']>[number];
  readonly kind: keyof Stage['codes'];
  readonly noun: string;
  readonly deletions: readonly Deletion[];
  /** How many there are in all, when only the likeliest to matter are tried. */
  readonly outOf?: number;
}

/** The levels that could move a two-way regression most: by their residual variation in outcome and treatment. */
function likeliest(scene: Scene, factor: Factor, codes: readonly number[]): number[] {
  const { data } = scene;
  const outcome = data.numbers('outcome');
  const given = data.weights();
  const weights = outcome.map((value, row) => (Number.isNaN(value) ? 0 : (given?.[row] ?? 1) || 0));
  const factors = [factor, ...(data.has('time') ? [data.time()] : [])];
  const absorber = createAbsorber({ rows: data.rows, factors, weights });
  const variation = (values: Float64Array): Float64Array =>
    groupSums(
      absorber.residualize(values.map((value) => value || 0)).map((value, row) => weights[row] * value * value),
      factor.codes,
      factor.count,
    );
  const treatment = treatedRows(scene);
  const [inOutcome, inTreatment] = [variation(outcome), treatment && variation(treatment)];
  const score = (code: number): number => inOutcome[code] * (inTreatment?.[code] ?? 1);
  return [...codes].sort((a, b) => score(b) - score(a)).slice(0, MOST_DELETIONS);
}

function levelSeries(scene: Scene, id: 'cluster' | 'donor', factor: Factor, baseline: Result): Series {
  const treatment = treatedRows(scene);
  const exposure = treatment && groupSums(treatment, factor.codes, factor.count);
  let codes = range(factor.count);
  if (id === 'donor') {
    // With several cohorts a term is "cohort:id".
    const terms = (baseline.tables.unitWeights ?? []).filter(({ estimate }) => estimate !== 0).map(({ term }) => term);
    const used = new Set([...terms, ...terms.map((term) => term.slice(term.indexOf(':') + 1))]);
    codes = codes.filter((code) => !exposure?.[code] && (used.size === 0 || used.has(factor.labels[code])));
  }
  const tried = codes.length > MOST_DELETIONS ? likeliest(scene, factor, codes) : codes;
  return {
    id,
    kind: id === 'donor' ? 'unit' : 'cluster',
    noun: id === 'donor' ? 'donor' : factor.name,
    deletions: tried.map((code) => ({
      code,
      name: factor.display(code),
      treated: id === 'cluster' ? exposure && exposure[code] > 0 : undefined,
    })),
    outOf: tried === codes ? undefined : codes.length,
  };
}

function seriesOf(id: Series['id'], scene: Scene, baseline: Result): Series[] {
  const { data, cluster, timing } = scene;
  if (id === 'cluster') return cluster ? [levelSeries(scene, id, cluster, baseline)] : [];
  if (id === 'donor') return [levelSeries(scene, id, data.factor('unit'), baseline)];
  const codes = id === 'cohort' ? (timing?.cohorts ?? []) : range(data.has('time') ? data.time().count : 0);
  if (codes.length < (id === 'cohort' ? 2 : 3) || codes.length > MOST_DELETIONS) return [];
  return [{ id, kind: id, noun: id, deletions: codes.map((code) => ({ code, name: data.time().labels[code] })) }];
}

type Measured = Deletion & { readonly estimate: number };

function seriesFigure(
  { id, noun }: Series,
  measured: readonly Measured[],
  scene: Scene,
  { row, estimate, label }: Headline,
): Figure {
  const ordered = id === 'cluster' || id === 'donor' ? [...measured].sort((a, b) => a.estimate - b.estimate) : measured;
  const named = id !== 'period' && ordered.length <= MOST_NAMED;
  const axis = named ? 'x' : 'y';
  const position = (one: Measured): number =>
    id === 'period' ? scene.data.time().values[one.code] : ordered.indexOf(one) + Number(!named);
  const groups =
    ordered.some(({ treated }) => treated === false) && ordered.some(({ treated }) => treated)
      ? [true, false]
      : [undefined];
  const points = groups.map((treated): Mark => {
    const some = ordered.filter((one) => treated === undefined || one.treated === treated);
    const [values, places] = [some.map((one) => one.estimate), some.map(position)];
    return {
      kind: 'points',
      name: treated === undefined ? undefined : treated ? 'Treated' : 'Untreated',
      tone: treated === false ? 'contrast' : 'accent',
      x: named ? values : places,
      y: named ? places : values,
      labels: some.map(({ name }) => `Without ${name}`),
    };
  });
  const ends = (endsOf(row) ?? []).filter(Number.isFinite);
  return {
    id: `without-${id}`,
    title: `Leaving out one ${noun}`,
    caption: ends.length
      ? 'The lines mark the estimate on all the data and the ends of its interval.'
      : 'The line marks the estimate on all the data.',
    x: named
      ? { label }
      : id === 'period'
        ? periodAxis(scene.data.time())
        : { label: `Each ${noun} left out, in order of the estimate` },
    y: named ? { label: '', categories: ordered.map(({ name }) => name) } : { label },
    marks: [
      { kind: 'rule', [axis]: estimate, tone: 'ink' },
      ...ends.map((end): Mark => ({ kind: 'rule', [axis]: end, tone: 'muted' })),
      ...points,
    ],
  };
}

function describeSeries({ id, noun }: Series, measured: readonly Measured[], { row, estimate }: Headline): string {
  const furthest = measured.reduce((a, b) =>
    Math.abs(b.estimate - estimate) > Math.abs(a.estimate - estimate) ? b : a,
  );
  const [move, se] = [Math.abs(furthest.estimate - estimate), numberAt(row, 'se')];
  const flipped = measured.filter((one) => one.estimate * estimate < 0).map(({ name }) => name);
  const size = se ? `${Number((move / se).toPrecision(2))} standard errors` : rounded(move);
  return (
    `Without any one ${noun}, the estimate of ${rounded(estimate)} ${movement(measured.map((one) => one.estimate))}. ` +
    `Leaving out ${id === 'period' || /\D/.test(furthest.name) ? '' : `${noun} `}${furthest.name} moves it most, by ${size}.${flipped.length ? ` Its sign changes without ${listed(flipped, 3, 'or')}.` : ''}`
  );
}

function draft(all: readonly Series[], outcomes: Outcomes, scene: Scene, headline: Headline): Draft {
  const [findings, warnings, figures, tables]: [string[], string[], Figure[], PanelTable[]] = [[], [], [], []];
  let next = 0;
  for (const series of all) {
    const { id, noun, deletions, outOf } = series;
    const runs = deletions.map((deletion) => ({ ...deletion, outcome: outcomes[next++] }));
    const measured = runs.flatMap(({ outcome, ...deletion }) => {
      const estimate = numberAt(rowAt(outcome?.result, headline.place), 'estimate');
      return estimate === undefined ? [] : [{ ...deletion, estimate }];
    });
    const failed = runs.filter(({ outcome, code }) => outcome && !measured.some((one) => one.code === code));
    if (failed.length) {
      const cause = failed[0].outcome!.refusal;
      warnings.push(
        `There is no estimate without ${noun} ${listed(
          failed.map(({ name }) => quoted(name)),
          3,
          'or',
        )}. ${cause ? firstSentence(cause) : ''}`.trim(),
      );
    }
    if (outOf)
      warnings.push(
        `Of ${counted(outOf, id)}, the ${deletions.length} with the most residual variation were tried; another could matter more.`,
      );
    if (measured.length === 0) continue;
    findings.push(describeSeries(series, measured, headline));
    figures.push(seriesFigure(series, measured, scene, headline));
    const rows = measured
      .map(({ code, name, treated, estimate }) => ({
        term: String(code),
        label: name,
        estimate,
        change: estimate - headline.estimate,
        treated,
      }))
      .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
    tables.push({
      id: `without-${id}`,
      title: `Leaving out one ${noun}`,
      term: 'Left out',
      fields: { change: 'Change', treated: 'Treated' },
      rows,
      secondary: true,
    });
  }
  const notes = ['Each estimate is a full refit with the analysis’s own options.'];
  if (all.some(({ id }) => id === 'cohort' || id === 'period')) {
    notes.push(
      'Leaving out a cohort or a treated period changes which effects are averaged, so a move may be real variation in the effect, not fragility.',
    );
  }
  return {
    findings: findings.length ? findings : ['No part of the data can be left out.'],
    warnings,
    notes,
    figures,
    tables,
  };
}

/** The estimate without each cluster, cohort, period or donor in turn. */
export async function influenceStudy(subject: Subject): Promise<Draft> {
  const headline = await headlineOf(subject);
  const baseline = await subject.baseline();
  const scene = sceneOf(subject);
  const { influence = [], pointOnly } = subject.method.sensitivity ?? {};
  const all = influence.flatMap((id) => seriesOf(id, scene, baseline));
  const spec = patchSpec(scene.spec, { options: pointOnly });
  const reruns = all.flatMap(({ kind, deletions }) =>
    deletions.map(({ code }) => ({ spec, without: { kind, code }, keep: [headline.place.table] })),
  );
  const word = (outcomes: Outcomes): Draft => draft(all, outcomes, scene, headline);
  return word(await rerunAll(subject, scene, reruns, 'Leaving one out', word));
}
