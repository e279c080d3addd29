import type { Axis, Figure, Mark, Values } from '../../../engine/contract/figure';
import { wrapWords } from '../formats/page-fit';
import { decimalsFor, formatAt, formatNumber, typeset } from '../numbers';
import { oneLine } from '../words';

export type Side = 'x' | 'y';

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** An axis as it is drawn. Every axis is linear: categories sit at 0, 1, 2, ... and logarithms are taken here. */
export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly ticks: readonly Tick[];
  /** Long category names along x are slanted. */
  readonly slanted: boolean;
  /** Where a value is drawn; NaN when it cannot be. */
  place(value: number | null | undefined): number;
  /** A value in words, for a tooltip. */
  describe(value: number | null | undefined): string;
}

/** The width of an average character, in font sizes. */
export const CHARACTER_WIDTH = 0.56;

export function shortened(text: string, length: number): string {
  const characters = [...oneLine(text)];
  return characters.length > length ? `${characters.slice(0, Math.max(1, length - 1)).join('')}…` : characters.join('');
}

/** The side along which a mark's intervals or lengths run. */
export const valueSide = (mark: Mark): Side => ('horizontal' in mark && mark.horizontal ? 'x' : 'y');

/** The distance between neighbouring positions. */
export function leastStep(positions: readonly (number | null)[]): number {
  const sorted = Float64Array.from(
    new Set(positions.filter((value): value is number => Number.isFinite(value))),
  ).sort();
  const step = sorted.reduce((least, value, i) => (i ? Math.min(least, value - sorted[i - 1]) : least), Infinity);
  return Number.isFinite(step) ? step : 1;
}

function valuesAlong(mark: Mark, side: Side): Values[] {
  if (mark.kind === 'heatmap') return [[-0.5, (side === 'y' ? mark.values : (mark.values[0] ?? [])).length - 0.5]];
  if (mark.kind === 'rule') return [[mark[side] ?? null]];
  if (mark.kind === 'counts') return side === 'x' ? [mark.x] : [];
  if (mark.kind === 'band') return side === 'x' ? [mark.x] : [mark.lower, mark.upper];
  if (mark.kind === 'line' || mark.kind === 'points') return [mark[side]];
  if (side === valueSide(mark)) {
    if (mark.kind === 'bars') return [mark[side], [0]];
    return [mark[side], mark.lower, mark.upper, mark.bandLower ?? [], mark.bandUpper ?? []];
  }
  const half = mark.kind === 'bars' ? (mark.width ?? leastStep(mark[side])) / 2 : 0.3 * leastStep(mark[side]);
  const alone = mark.kind === 'intervals' && mark[side].length < 2;
  return alone
    ? [mark[side]]
    : [-half, half].map((shift) => mark[side].map((value) => (value === null ? null : value + shift)));
}

function extent(figure: Figure, side: Side, place: Scale['place']): [number, number] {
  const { categories } = figure[side];
  if (categories) return [-0.5, Math.max(1, categories.length) - 0.5];
  let [min, max] = [Infinity, -Infinity];
  for (const values of figure.marks.flatMap((mark) => valuesAlong(mark, side))) {
    for (const value of values) {
      const at = place(value);
      if (at < min) min = at;
      if (at > max) max = at;
    }
  }
  if (min > max) return [0, 1];
  if (figure.marks.some(({ kind }) => kind === 'heatmap')) return [min, max];
  const flat = max - min <= 1e-12 * Math.abs(max);
  const margin = flat ? Math.abs(max) / 10 || 1 : (side === 'x' ? 0.025 : 0.05) * (max - min);
  const standsOnZero = min === 0 && figure.marks.some((mark) => mark.kind === 'bars' && valueSide(mark) === side);
  const overCounts = side === 'y' && figure.marks.some(({ kind }) => kind === 'counts');
  return [standsOnZero ? 0 : min - (overCounts ? 3 : 1) * margin, max + margin];
}

/** Multiples of 1, 2 or 5 times a power of ten: at most about `most` of them. */
function roundTicks(min: number, max: number, most: number, least = 0): Tick[] {
  const rough = Math.max((max - min) / most, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((candidate) => candidate >= rough)!;
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(14));
    return { value, label: typeset(step >= 1 ? formatNumber(value) : formatAt(value, decimalsFor(step, 1))) };
  });
}

function logTicks(min: number, max: number, most: number): Tick[] {
  const label = (value: number): string => typeset(value < 1e-4 ? value.toExponential(0) : formatNumber(value, 1));
  if (max - min < 1) {
    return roundTicks(10 ** min, 10 ** max, Math.max(3, 0.6 * most)).map((tick) => ({
      ...tick,
      value: Math.log10(tick.value),
    }));
  }
  const factors = 3 * (max - min) <= most ? [1, 2, 5] : [1];
  return roundTicks(Math.floor(min), max, most, 1)
    .flatMap(({ value }) => factors.map((factor) => Number(`${factor}e${value}`)))
    .map((value) => ({ value: Math.log10(value), label: label(value) }));
}

/** Every n-th of the given ticks, for the least n at which their labels clear each other. */
function thinned(ticks: readonly Tick[], room: number, period: boolean): Tick[] {
  const anchor = period ? ticks.findIndex(({ value, label }) => value === 0 || /^\d{3}0(\D+0?1)?$/.test(label)) : 0;
  const strides = period ? [1, 2, 4, 5, 10, 20, 40, 60, 100] : [];
  const span = Math.abs((ticks.at(-1)?.value ?? 0) - (ticks[0]?.value ?? 0)) / (ticks.length - 1);
  const least = ticks.length < 2 ? 1 : Math.ceil(room / span);
  const stride = strides.find((round) => round >= least && (round !== 4 || /Q/.test(ticks[0].label))) ?? least;
  const kept: Tick[] = [];
  for (let i = Math.max(0, anchor) % stride; i < ticks.length; i += stride) {
    if (!kept.length || Math.abs(ticks[i].value - kept.at(-1)!.value) >= 0.8 * room) kept.push(ticks[i]);
  }
  return kept;
}

function onTwoLines(text: string, length: number): string {
  const [first, ...rest] = wrapWords(oneLine(text), length);
  return [first, rest.join(' ')].flatMap((line) => shortened(line, length) || []).join('\n');
}

function namedTicks(axis: Axis, place: Scale['place'], fit: (label: string) => string): Tick[] | undefined {
  const given = axis.categories?.map((label, value) => ({ value, label })) ?? axis.ticks;
  return given
    ?.map(({ value, label }) => ({
      value: place(value),
      label: fit(label.replace(/^-(?=\d)/, '−')),
    }))
    .filter(({ value }) => !Number.isNaN(value))
    .sort((a, b) => a.value - b.value);
}

/** `size` is the plot's, in font sizes. */
export function scaleFor(figure: Figure, side: Side, size: Readonly<Record<Side, number>>): Scale {
  const axis = figure[side];
  const place: Scale['place'] = (value) =>
    typeof value !== 'number' || !Number.isFinite(value)
      ? NaN
      : !axis.log
        ? value
        : value > 0
          ? Math.log10(value)
          : NaN;
  const [min, max] = extent(figure, side, place);
  const names = new Map(axis.ticks?.map(({ value, label }) => [value, label]));
  const describe: Scale['describe'] = (value) =>
    typeof value === 'number' ? (axis.categories?.[value] ?? names.get(value) ?? typeset(formatNumber(value))) : '';
  const inside = ({ value }: Tick): boolean => value >= min && value <= max;
  const longest = Math.floor((side === 'y' ? 0.42 * size.x : Math.max(8, 0.45 * size.y)) / CHARACTER_WIDTH);
  const roomy = side === 'y' && size.y >= 2.3 * (axis.categories?.length ?? Infinity);
  const named = namedTicks(axis, place, (label) => (roomy ? onTwoLines : shortened)(label, longest))?.filter(inside);
  if (!named?.length) {
    const most = Math.max(3, Math.min(9, size[side] / (side === 'x' ? 5 : 2.8)));
    const whole = figure.marks.every((mark) => !('x' in mark) || [mark[side as 'x'] ?? []].flat().every(isWhole));
    const ticks = axis.log ? logTicks(min, max, most) : roundTicks(min, max, most, whole && max - min > 2 ? 1 : 0);
    return { min, max, ticks: ticks.filter(inside), slanted: false, place, describe };
  }
  const width = named.reduce((most, { label }) => Math.max(most, label.length), 0) * CHARACTER_WIDTH + 1;
  const periods = !axis.categories || (side === 'x' && !axis.units && named.every(({ label }) => /^[\d−]/.test(label)));
  const slanted = side === 'x' && !periods && width * named.length > size.x;
  const room = ((side === 'y' ? 1.2 : slanted ? 1.8 : width + 0.4) * (max - min)) / size[side];
  return { min, max, ticks: thinned(named, room, periods), slanted, place, describe };
}

const isWhole = (value: number | null): boolean => value === null || Number.isInteger(value);
