import type { SeriesOption } from 'echarts';
import type { Figure, Mark } from '../../../engine/contract/figure';
import { countSeries, ruleSeries } from './annotations';
import type { Canvas } from './drawing';
import { heatmapSeries } from './heatmap';
import {
  bandSeries,
  barSeries,
  bundleSeries,
  intervalSeries,
  lineSeries,
  type MarkOf,
  pointSeries,
  type Slot,
} from './marks';
import { leastStep, valueSide } from './scale';
import { type ChartStyle, type Pen, penFor } from './styles';

/** Past this many lines in one figure, all but the emphasised are drawn thin and together. */
const MOST_LINES = 30;

/** Each mark's pen. Named marks with no tone take the palette's colours in turn; a plain rule has none. */
export function pensFor({ marks }: Figure, style: ChartStyle): (Pen | undefined)[] {
  const turns = new Map<string | undefined, number>();
  return marks.map((mark) => {
    if (mark.kind === 'heatmap' || mark.kind === 'counts') return undefined;
    if (mark.tone !== undefined) return penFor(mark.tone, style);
    if (mark.kind === 'rule') return undefined;
    if (mark.kind === 'line' && mark.faint) return penFor('muted', style);
    if (!turns.has(mark.name)) turns.set(mark.name, turns.size);
    return penFor(turns.get(mark.name)!, style);
  });
}

/** Marks that share a position stand side by side there; the others keep to their own. */
function slotsFor(marks: readonly MarkOf<'intervals' | 'bars'>[], canvas: Canvas): Map<Mark, Slot> {
  const positions = marks.map((mark) => {
    const across = valueSide(mark) === 'x' ? 'y' : 'x';
    return new Set(mark[across].map(canvas[across].place).filter(Number.isFinite));
  });
  const step = leastStep(positions.flatMap((own) => [...own]));
  const lanes: Set<number>[] = [];
  const indexes = positions.map((own) => {
    const free = lanes.findIndex((taken) => [...own].every((position) => !taken.has(position)));
    const lane = free < 0 ? lanes.push(new Set()) - 1 : free;
    for (const position of own) lanes[lane].add(position);
    return lane;
  });
  return new Map(marks.map((mark, place) => [mark, { index: indexes[place], count: lanes.length, step }]));
}

export function seriesFor(
  canvas: Canvas,
  pens: readonly (Pen | undefined)[],
  legend: ReadonlySet<string>,
): SeriesOption[] {
  const { marks } = canvas.figure;
  const ofKind = <Kind extends Mark['kind']>(kind: Kind): MarkOf<Kind>[] =>
    marks.filter((mark): mark is MarkOf<Kind> => mark.kind === kind);
  const plainBars = ofKind('bars').filter(({ width }) => width === undefined);
  const slots = new Map([...slotsFor(ofKind('intervals'), canvas), ...slotsFor(plainBars, canvas)]);
  const overlaid = ofKind('bars').length - plainBars.length > 1;
  const crowded = ofKind('line').filter(({ faint }) => !faint).length > MOST_LINES;
  const labelledRules = ofKind('rule').filter(({ x, label }) => x !== undefined && label);
  const bundles = new Map<string | undefined, [MarkOf<'line'>, Pen][]>();
  const series = marks.flatMap((mark, place): SeriesOption | [] => {
    const pen = pens[place]!;
    const slot = slots.get(mark) ?? { index: 0, count: 1, step: 1 };
    switch (mark.kind) {
      case 'line': {
        if (!mark.faint && !(crowded && typeof mark.tone !== 'string') && !(crowded && mark.tone === 'muted')) {
          return lineSeries(mark, pen, canvas);
        }
        const name = legend.has(mark.name!) ? mark.name : undefined;
        if (!bundles.has(name)) bundles.set(name, []);
        bundles.get(name)!.push([mark, pen]);
        return [];
      }
      case 'points':
        return pointSeries(mark, pen, canvas);
      case 'intervals':
        return intervalSeries(mark, pen, slot, canvas);
      case 'bars':
        return barSeries(mark, pen, slot, overlaid && mark.width !== undefined, canvas);
      case 'band':
        return bandSeries(mark, pen, canvas);
      case 'rule':
        return ruleSeries(mark, pens[place], Math.max(0, labelledRules.indexOf(mark)) % 4, canvas);
      case 'counts':
        return countSeries(mark, canvas);
      case 'heatmap':
        return heatmapSeries(mark, canvas);
    }
  });
  return [...[...bundles].map(([name, lines]) => bundleSeries(lines, name, canvas)), ...series];
}
