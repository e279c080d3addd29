import type { ChartStyle } from '../../projects/present/chart/styles';
import type { ChoiceLine } from '../../projects/present/curve/choices';
import { type CurvePoint, isOn } from '../../projects/present/curve/curve';

export const CURVE_HEIGHT = 240;
export const LINE_HEIGHT = 17;
/** Room above each dimension's lines, for its name. */
const HEADING_HEIGHT = 22;
const MARGIN = 8;

/** The top of each choice line, and the height of the whole. */
export function placeLines(lines: readonly ChoiceLine[]): { tops: number[]; height: number } {
  let height = CURVE_HEIGHT;
  const tops = lines.map((line, place) => {
    if (line.dimension !== lines[place - 1]?.dimension) height += HEADING_HEIGHT;
    return (height += LINE_HEIGHT) - LINE_HEIGHT;
  });
  return { tops, height };
}

export interface ValueScale {
  readonly ticks: readonly number[];
  readonly decimals: number;
  y(value: number): number;
}

/** Covers zero, every estimate and all but the wildest intervals, which would flatten the curve. */
export function valueScale(points: readonly CurvePoint[]): ValueScale {
  const spared = Math.floor(0.02 * points.length);
  const ends = (field: 'lower' | 'upper'): Float64Array =>
    Float64Array.from(points, (point) => point[field] ?? point.estimate).sort();
  const least = Math.min(0, points[0].estimate, ends('lower')[spared]);
  const span = Math.max(0, points[points.length - 1].estimate, ends('upper')[points.length - 1 - spared]) - least || 1;
  const power = 10 ** Math.floor(Math.log10(span / 6));
  const step = [1, 2, 5, 10].map((multiple) => multiple * power).find((size) => span / size <= 6)!;
  const first = Math.ceil(least / step);
  return {
    ticks: Array.from({ length: Math.floor((least + span) / step) - first + 1 }, (_, place) =>
      Number(((first + place) * step).toPrecision(10)),
    ),
    decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)),
    y: (value) => MARGIN + (CURVE_HEIGHT - 2 * MARGIN) * (1 - Math.min(1, Math.max(0, (value - least) / span))),
  };
}

export interface Drawing {
  readonly points: readonly CurvePoint[];
  readonly lines: readonly ChoiceLine[];
  readonly scale: ValueScale;
  readonly width: number;
  readonly style: ChartStyle;
  /** Points outside the selection are faded. */
  readonly isSelected: (point: CurvePoint, rank: number) => boolean;
}

export const colourOf = ({ palette, soft }: ChartStyle, sign: number): string =>
  sign > 0 ? palette[0] : sign < 0 ? palette[1] : soft;

/** Rectangles on a canvas: ten thousand specifications draw within a frame or two, where SVG would crawl. */
export function drawCurve(
  canvas: HTMLCanvasElement,
  { points, lines, scale, width, style, isSelected }: Drawing,
): void {
  const { tops, height } = placeLines(lines);
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = style.grid;
  for (const y of [...scale.ticks.map(scale.y), ...tops.map((top) => top + LINE_HEIGHT / 2)])
    pen.fillRect(0, Math.floor(y), width, 1);
  const slot = width / points.length;
  const [bar, dot] = [slot > 4 ? Math.min(3, slot / 3) : slot, slot > 4 ? Math.min(7, 0.7 * slot) : slot];

  points.forEach((point, rank) => {
    const [x, strength] = [(rank + 0.5) * slot, isSelected(point, rank) ? 1 : 0.15];
    pen.fillStyle = colourOf(style, point.sign);
    if (point.lower !== undefined || point.upper !== undefined) {
      const top = scale.y(point.upper ?? Infinity);
      pen.globalAlpha = 0.4 * strength;
      pen.fillRect(x - bar / 2, top, bar, scale.y(point.lower ?? -Infinity) - top);
    }
    pen.globalAlpha = strength;
    lines.forEach(
      (line, place) => isOn(line, point) && pen.fillRect(x - dot / 2, tops[place] + LINE_HEIGHT / 2 - 4, dot, 9),
    );
  });
  points.forEach((point, rank) => {
    pen.globalAlpha = isSelected(point, rank) ? 1 : 0.15;
    pen.fillStyle = colourOf(style, point.sign);
    const [x, y] = [(rank + 0.5) * slot, scale.y(point.estimate)];
    if (dot < 3) return pen.fillRect(x - 1, y - 1.25, 2, 2.5);
    pen.beginPath();
    pen.arc(x, y, dot / 2, 0, 2 * Math.PI);
    pen.fill();
  });
  [pen.globalAlpha, pen.fillStyle] = [1, style.soft];
  pen.fillRect(0, Math.floor(scale.y(0)), width, 1);
}
