import type { SeriesOption } from 'echarts';
import type { Mark } from '../../../engine/contract/figure';
import {
  box,
  type Canvas,
  customSeries,
  dot,
  type Point,
  polygon,
  runsWhere,
  segment,
  type Shape,
  tooltipHtml,
  type ToPixels,
} from './drawing';
import { leastStep, type Scale, valueSide } from './scale';
import type { Pen } from './styles';

export type MarkOf<Kind> = Extract<Mark, { kind: Kind }>;
type Placed = MarkOf<'line' | 'points' | 'intervals' | 'bars'>;

/** A mark's share of each position, when marks would otherwise cover each other. */
export interface Slot {
  readonly index: number;
  readonly count: number;
  readonly step: number;
}

const offset = ({ index, count }: Slot, width: number): number => (index - (count - 1) / 2) * width;

const placesOf = (mark: Placed, { x, y }: Canvas): Point[] => mark.x.map((at, i) => [x.place(at), y.place(mark.y[i])]);

function pointTooltip(mark: Placed, i: number, canvas: Canvas, ...more: (string | false)[]): string {
  const values = (['x', 'y'] as const).map((side) =>
    [canvas.figure[side].label, canvas[side].describe(mark[side][i])].filter(Boolean).join(': '),
  );
  return tooltipHtml([
    mark.labels?.[i] ?? mark.name,
    ...(valueSide(mark) === 'x' ? values.reverse() : values),
    ...more,
  ]);
}

export function lineSeries(mark: MarkOf<'line'>, pen: Pen, canvas: Canvas): SeriesOption {
  const dots = mark.dots || mark.x.length === 1;
  return {
    type: 'line',
    name: mark.name,
    z: 4,
    clip: false,
    data: placesOf(mark, canvas),
    symbol: pen.symbol,
    symbolSize: dots ? 6 : 9,
    showSymbol: dots || (canvas.interactive && mark.x.length <= 600),
    itemStyle: { color: pen.colour, opacity: dots ? 1 : 0 },
    lineStyle: { color: pen.colour, width: 1.8, type: pen.dash ?? (mark.dashed ? [5, 4] : 'solid') },
    emphasis: { itemStyle: { opacity: 1 } },
    tooltip: { formatter: ({ dataIndex }) => pointTooltip(mark, dataIndex, canvas) },
  } as SeriesOption;
}

/** Many lines as one series, which ECharts draws far faster than a series each. */
export function bundleSeries(
  lines: readonly (readonly [MarkOf<'line'>, Pen])[],
  name: string | undefined,
  canvas: Canvas,
): SeriesOption {
  const opacity = Math.max(0.06, Math.min(0.6, 4 / Math.sqrt(lines.length)));
  return customSeries({
    name,
    z: 2,
    data: lines.map(() => [NaN, NaN]),
    tooltip: (line) => tooltipHtml([lines[line][0].labels?.[0] ?? lines[line][0].name]),
    draw(line, at) {
      const [mark, { colour }] = lines[line];
      const places = placesOf(mark, canvas);
      return runsWhere(places.length, (i) => !Number.isNaN(places[i][0] + places[i][1])).map((run) => ({
        type: 'polyline',
        shape: { points: run.map((i) => at(...places[i])) },
        style: { stroke: colour, fill: null, lineWidth: 1, opacity, lineDash: mark.dashed ? [4, 3] : undefined },
        emphasis: { style: { stroke: canvas.style.ink, opacity: 1, lineWidth: 1.6 } },
      }));
    },
  });
}

/** Areas in proportion to the weights, but none too small to see. */
function diametersFor(weights: readonly number[]): number[] {
  const heaviest = weights.reduce((most, weight) => Math.max(most, weight), 0) || 1;
  const widest = weights.length > 100 ? 10 : 20;
  return weights.map((weight) => Math.max(3, widest * Math.sqrt(weight / heaviest)));
}

export function pointSeries(mark: MarkOf<'points'>, pen: Pen, canvas: Canvas): SeriesOption {
  const count = mark.x.length;
  const size = mark.emphasis ? 10 : mark.faint || count > 1000 ? 3 : count > 100 ? 5 : 7;
  const diameters = mark.weights && diametersFor(mark.weights);
  return {
    type: 'scatter',
    name: mark.name,
    z: mark.emphasis ? 7 : mark.faint ? 1 : 6,
    data: placesOf(mark, canvas),
    progressive: 0,
    symbol: pen.symbol,
    symbolSize: diameters ? (_, { dataIndex }) => diameters[dataIndex] : size,
    itemStyle: mark.hollow
      ? { color: canvas.style.background, borderColor: pen.colour, borderWidth: 1.4, opacity: 1 }
      : { color: pen.colour, opacity: count > 100 || diameters ? 0.65 : 1 },
    tooltip: { formatter: ({ dataIndex }) => pointTooltip(mark, dataIndex, canvas) },
  } as SeriesOption;
}

/** Intervals and bars stand at a position on one scale and run along the other. */
function oriented(
  mark: Placed,
  canvas: Canvas,
): {
  positions: number[];
  values: number[];
  along: Scale;
  pixels: (at: ToPixels, position: number, value: number) => Point;
} {
  const [across, side] = valueSide(mark) === 'x' ? (['y', 'x'] as const) : (['x', 'y'] as const);
  return {
    positions: mark[across].map(canvas[across].place),
    values: mark[side].map(canvas[side].place),
    along: canvas[side],
    pixels: (at, position, value) => (side === 'x' ? at(value, position) : at(position, value)),
  };
}

/** The end of an interval, reached from `from`: a cap, or an arrow where it is open. */
function ending(from: Point, [x, y]: Point, open: boolean, size: number, colour: string): Shape {
  const length = Math.hypot(x - from[0], y - from[1]) || 1;
  const [dx, dy] = [((x - from[0]) / length) * size, ((y - from[1]) / length) * size];
  if (!open) return segment([x - dy, y + dx], [x + dy, y - dx], { stroke: colour, lineWidth: 1.4 });
  const barb = (sign: number): Point => [x - 2.2 * dx + sign * 1.2 * dy, y - 2.2 * dy - sign * 1.2 * dx];
  return polygon([[x, y], barb(1), barb(-1)], { fill: colour });
}

/** The drawn ends of an interval. A missing end runs to the edge; with both missing there is no interval. */
function endsOf(lower: number | null, upper: number | null, scale: Scale): [number, number] | undefined {
  if ((lower ?? upper ?? null) === null) return undefined;
  const [from, to] = [scale.place(lower), scale.place(upper)];
  return [Number.isNaN(from) ? scale.min : from, Number.isNaN(to) ? scale.max : to];
}

export function intervalSeries(mark: MarkOf<'intervals'>, pen: Pen, slot: Slot, canvas: Canvas): SeriesOption {
  const { positions, values, along, pixels } = oriented(mark, canvas);
  const range = (label: string, lower: number | null = null, upper: number | null = null): string | false =>
    (lower ?? upper) !== null && `${label}: ${along.describe(lower) || '−∞'} to ${along.describe(upper) || '∞'}`;
  return customSeries({
    name: mark.name,
    z: 5,
    data: placesOf(mark, canvas),
    tooltip: (i) =>
      pointTooltip(
        mark,
        i,
        canvas,
        range('Interval', mark.lower[i], mark.upper[i]),
        range('Uniform band', mark.bandLower?.[i], mark.bandUpper?.[i]),
      ),
    draw(i, at) {
      if (Number.isNaN(positions[i])) return [];
      const [a, b] = [pixels(at, 0, along.min), pixels(at, slot.step, along.min)];
      const stepPixels = Math.hypot(a[0] - b[0], a[1] - b[1]);
      const room = Math.min(11, (0.7 * stepPixels) / slot.count);
      const point = (value: number): Point =>
        pixels(at, positions[i] + offset(slot, (room / stepPixels) * slot.step), value);
      const shapes: Shape[] = [];
      const band = mark.bandLower && mark.bandUpper && endsOf(mark.bandLower[i], mark.bandUpper[i], along);
      if (band) {
        const style = { stroke: pen.colour, lineWidth: Math.max(1, 0.8 * room), opacity: 0.22 };
        shapes.push(segment(point(band[0]), point(band[1]), style));
      }
      const ends = endsOf(mark.lower[i], mark.upper[i], along)?.map(point);
      if (ends) shapes.push(segment(ends[0], ends[1], { stroke: pen.colour, lineWidth: room < 3 ? 0.7 : 1.4 }));
      [mark.lower[i], mark.upper[i]].forEach((end, side) => {
        if (ends && (end === null || room > 5))
          shapes.push(ending(ends[1 - side], ends[side], end === null, 3, pen.colour));
      });
      if (!Number.isNaN(values[i])) shapes.push(dot(point(values[i]), Math.max(1.5, Math.min(3.6, room / 2)), pen));
      return shapes;
    },
  });
}

export function barSeries(mark: MarkOf<'bars'>, pen: Pen, slot: Slot, overlaid: boolean, canvas: Canvas): SeriesOption {
  const { positions, values, along, pixels } = oriented(mark, canvas);
  const width = mark.width ?? (0.72 * Math.min(slot.step, leastStep(positions))) / slot.count;
  const base = Math.max(along.min, along.place(0) || (canvas.figure[valueSide(mark)].log ? along.min : 0));
  const edge =
    mark.width && !overlaid && positions.length <= 100 ? { stroke: canvas.style.background, lineWidth: 0.6 } : {};
  return customSeries({
    name: mark.name,
    z: 3,
    data: placesOf(mark, canvas),
    tooltip: (i) => pointTooltip(mark, i, canvas),
    draw(i, at) {
      if (Number.isNaN(positions[i] + values[i])) return [];
      const middle = positions[i] + offset(slot, width);
      const style = { fill: pen.colour, opacity: overlaid ? 0.55 : 0.9, ...edge };
      return [box(pixels(at, middle - width / 2, base), pixels(at, middle + width / 2, values[i]), style)];
    },
  });
}

export function bandSeries(mark: MarkOf<'band'>, pen: Pen, { x, y }: Canvas): SeriesOption {
  const ends = mark.x.map((_, i) => endsOf(mark.lower[i], mark.upper[i], y));
  const runs = runsWhere(ends.length, (i) => ends[i] !== undefined && !Number.isNaN(x.place(mark.x[i])));
  return customSeries({
    name: mark.name,
    z: 1,
    data: runs.map(() => [NaN, NaN]),
    draw(run, at) {
      const [lower, upper] = [0, 1].map((side) => runs[run].map((i) => at(x.place(mark.x[i]), ends[i]![side])));
      if (lower.length === 1) return [segment(lower[0], upper[0], { stroke: pen.colour, lineWidth: 8, opacity: 0.18 })];
      return [polygon([...lower, ...upper.reverse()], { fill: pen.colour, opacity: 0.18 })];
    },
  });
}
