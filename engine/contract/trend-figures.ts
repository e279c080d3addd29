import type { Panel } from './dashboard';
import type { Figure, Mark, Tone, Values } from './figure';
import { fieldValues, intervalMark } from './figures';
import { numberAt, type Row } from './result';
import {
  boundUnits,
  describeBound,
  describeBreakdown,
  describeInterval,
  isRatioBound,
  type TrendCurve,
  type TrendFan,
} from './trends';
import { percent, rounded } from './wording';

const byBound = (rows: readonly Row[]): Row[] => [...rows].sort((a, b) => (a.m as number) - (b.m as number));

/** A band where both ends are finite, and its edges, which also show a lone finite end. */
function rangeMarks(name: string, tone: Tone, x: Values, lower: Values, upper: Values): Mark[] {
  return [
    { kind: 'band', name, tone, x, lower, upper },
    ...[lower, upper].map((y): Mark => ({ kind: 'line', name, tone, x, y })),
  ];
}

/** The interval of `row`, drawn from its middle or its only finite end. */
function intervalAt(row: Row, x: number, name: string, tone: Tone): Mark[] {
  const ends = ['lower', 'upper'].flatMap((end) => fieldValues([row], end)).filter((end) => end !== null);
  if (ends.length === 0) return [];
  const estimate = numberAt(row, 'estimate') ?? (ends[0] + ends[ends.length - 1]) / 2;
  return [intervalMark([{ ...row, estimate }], [x], { name, tone })];
}

/** The robust intervals against M, with the original at the left. `selected` is the row under the slider. */
export function boundsFigure(curve: TrendCurve, extra: { unshaped?: readonly Row[]; selected?: Row } = {}): Figure {
  const rows = byBound(curve.rows);
  const x = fieldValues(rows, 'm');
  const widest = x.at(-1) || 1;
  const robust = `Robust ${percent(curve.level)} interval`;
  const marks: Mark[] = [
    { kind: 'rule', y: curve.tested },
    ...(rows.length > 1
      ? rangeMarks(robust, 'accent', x, fieldValues(rows, 'lower'), fieldValues(rows, 'upper'))
      : intervalAt(rows[0], x[0]!, robust, 'accent')),
    {
      kind: 'band',
      name: 'Identified set',
      tone: 'ink',
      x,
      lower: fieldValues(rows, 'idLower'),
      upper: fieldValues(rows, 'idUpper'),
    },
    intervalMark([curve.original], [-0.06 * widest], { name: 'Under parallel trends', tone: 'contrast' }),
  ];
  for (const end of extra.unshaped ? ['lower', 'upper'] : []) {
    const y = fieldValues(byBound(extra.unshaped!), end);
    marks.push({ kind: 'line', name: 'Without sign or direction', tone: 'muted', dashed: true, x, y });
  }
  const smooth = curve.bound.restriction === 'smoothness';
  for (const [at, label] of [
    [curve.breakdown, 'Breakdown'],
    [smooth && curve.mPreLower, 'Earlier bends, at least'],
    [smooth && curve.mPreUpper, 'Earlier bends, at most'],
  ] as const) {
    if (typeof at !== 'number' || at <= 0 || at > 1.5 * widest) continue;
    marks.push({ kind: 'rule', x: at, label, tone: label === 'Breakdown' ? 'ink' : 'muted' });
  }
  if (extra.selected) marks.push(...intervalAt(extra.selected, extra.selected.m as number, robust, 'accent'));
  return {
    id: 'robust-intervals',
    title: `Intervals for ${curve.target}`,
    caption: describeBound(curve.bound, 'M'),
    x: { label: `Bound M (${boundUnits(curve.bound)})` },
    y: { label: `Effect on ${curve.outcome}` },
    marks,
  };
}

/** The event study, with the trends that the bound `m` allows after the reference. */
export function fanFigure({ event, outcome }: TrendCurve, m: number, fan: TrendFan): Figure {
  const reference = event.findIndex((row) => row.reference);
  const periods = event.map(({ term }) => Number(term));
  const side = (from: number, to: number | undefined, name: string, tone: Tone): Mark =>
    intervalMark(event.slice(from, to), periods.slice(from, to), { name, tone });
  return {
    id: 'allowed-trends',
    title: `Event study and the trends allowed at M = ${rounded(m)}`,
    caption: 'The fan takes the earlier estimates as exact; the robust intervals allow for their error.',
    x: { label: 'Period', ticks: event.map(({ term }) => ({ value: Number(term), label: term })) },
    y: { label: `Effect on ${outcome}` },
    marks: [
      { kind: 'rule', y: 0 },
      ...rangeMarks('Allowed trends', 'muted', periods.slice(reference), [0, ...fan.lower], [0, ...fan.upper]),
      side(0, reference, 'Before', 'contrast'),
      side(reference + 1, undefined, 'After', 'accent'),
      { kind: 'points', name: 'Reference', tone: 'ink', hollow: true, x: [periods[reference]], y: [0] },
    ],
  };
}

/** The place of the computed bound nearest to `m`; with none given, to a modest one. */
export function nearestBound({ curve, range }: NonNullable<Panel['trends']>, m: number | undefined): number {
  const wanted = m ?? (isRatioBound(curve.bound) ? Math.min(1, range / 2) : range / 4);
  const distances = curve.rows.map((row) => Math.abs((row.m as number) - wanted));
  return distances.indexOf(Math.min(...distances));
}

/** What the interval is under the bound of `row`, in a sentence. */
export function describeRow({ level, tested }: TrendCurve, row: Row): string {
  const [lower, upper] = [numberAt(row, 'lower'), numberAt(row, 'upper')];
  const start = `At M = ${rounded(row.m as number)}`;
  if (lower === undefined || upper === undefined)
    return `${start} no effect is accepted: the data reject the restriction.`;
  const verb = lower <= tested && tested <= upper ? 'holds' : 'excludes';
  return `${start} the robust ${percent(level)} interval is ${describeInterval(row)}, which ${verb} ${tested === 0 ? 'zero' : rounded(tested)}.`;
}

/** The panel with its slider at `m`. Nothing is computed, so the screen calls this at every move. */
export function withBound(panel: Panel, m: number | undefined): Panel {
  if (!panel.trends) return panel;
  const { curve, fans } = panel.trends;
  const place = nearestBound(panel.trends, m);
  const selected = curve.rows[place];
  return {
    ...panel,
    findings: [describeBreakdown(curve), describeRow(curve, selected)],
    figures: [boundsFigure(curve, { selected }), fanFigure(curve, selected.m as number, fans[place])],
  };
}
