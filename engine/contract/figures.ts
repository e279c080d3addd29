import type { Axis, Figure, Mark, Tone, Values } from './figure';
import { numberAt, type Row } from './result';

// The plots that many methods share.

type Heading = Pick<Figure, 'id' | 'title' | 'caption' | 'group'>;

/** One field of each row; null where it is absent or infinite. */
export const fieldValues = (rows: readonly Row[], field: string): Values =>
  rows.map((row) => (Number.isFinite(numberAt(row, field)) ? numberAt(row, field)! : null));

/** Rows of estimates at `positions`, with their intervals and any bands. */
export function intervalMark(
  rows: readonly Row[],
  positions: Values,
  style: { readonly name?: string; readonly tone?: Tone; readonly horizontal?: boolean } = {},
): Mark {
  const estimates = fieldValues(rows, 'estimate');
  return {
    kind: 'intervals',
    ...style,
    x: style.horizontal ? estimates : positions,
    y: style.horizontal ? positions : estimates,
    lower: fieldValues(rows, 'lower'),
    upper: fieldValues(rows, 'upper'),
    ...(rows.some((row) => row.bandLower !== undefined) && {
      bandLower: fieldValues(rows, 'bandLower'),
      bandUpper: fieldValues(rows, 'bandUpper'),
    }),
  };
}

export const periodAxis = (time: { name: string; values: ArrayLike<number>; labels: readonly string[] }): Axis => ({
  label: time.name,
  ticks: time.labels.map((label, period) => ({ value: time.values[period], label })),
});

/** One line of a forest plot for each row. */
export const forestFigure = (heading: Heading, rows: readonly Row[], valueLabel: string): Figure => ({
  ...heading,
  x: { label: valueLabel },
  y: { label: '', categories: rows.map((row) => row.label ?? row.term) },
  marks: [{ kind: 'rule', x: 0 }, intervalMark(rows, [...rows.keys()], { horizontal: true, tone: 'accent' })],
});

/** Rows whose term is an event time; one with `reference: true` is drawn hollow at zero. */
export function eventStudyFigure(
  rows: readonly Row[],
  outcome: string,
  heading: Heading = { id: 'event-study', title: 'Event study' },
): Figure {
  const timesOf = (some: readonly Row[]): number[] => some.map(({ term }) => Number(term));
  const references = rows.filter((row) => row.reference === true);
  const leads = rows.filter((row) => row.reference !== true && Number(row.term) < 0);
  const lags = rows.filter((row) => row.reference !== true && Number(row.term) >= 0);
  const lastLead = Math.max(...timesOf(rows).filter((time) => time < 0));
  const marks: Mark[] = [{ kind: 'rule', y: 0 }];
  if (Number.isFinite(lastLead)) marks.push({ kind: 'rule', x: lastLead / 2 });
  if (leads.length) marks.push(intervalMark(leads, timesOf(leads), { name: 'Before treatment', tone: 'contrast' }));
  if (lags.length) marks.push(intervalMark(lags, timesOf(lags), { name: 'After treatment', tone: 'accent' }));
  if (references.length) {
    const zeros = references.map(() => 0);
    marks.push({ kind: 'points', name: 'Reference', tone: 'ink', hollow: true, x: timesOf(references), y: zeros });
  }
  const ticks = rows.map((row) => ({ value: Number(row.term), label: row.label ?? row.term }));
  return { ...heading, x: { label: 'Periods since treatment', ticks }, y: { label: `Effect on ${outcome}` }, marks };
}

/** Counts of `values` in equal bins over `limits`, by default their own range; `scale` multiplies the counts. */
export function histogramMark(
  values: ArrayLike<number>,
  options: { name?: string; tone?: Tone; bins?: number; limits?: readonly [number, number]; scale?: number } = {},
): Mark {
  const { bins = 40, limits, scale = 1, ...style } = options;
  const finite = Array.from(values).filter(Number.isFinite);
  const least = limits?.[0] ?? finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const greatest = limits?.[1] ?? finite.reduce((a, b) => Math.max(a, b), least);
  const width = (greatest - least) / bins || 1;
  const counts = new Array<number>(bins).fill(0);
  for (const value of finite) counts[Math.max(0, Math.min(bins - 1, Math.floor((value - least) / width)))] += scale;
  return { kind: 'bars', ...style, width, x: counts.map((_, bin) => least + (bin + 0.5) * width), y: counts };
}
