import type { CustomSeriesOption, CustomSeriesRenderItemReturn } from 'echarts';
import type { Figure } from '../../../engine/contract/figure';
import { escapeHtml } from '../words';
import type { Scale, Side } from './scale';
import type { ChartStyle, Pen } from './styles';

/** What every mark of one figure is drawn with. */
export interface Canvas extends Readonly<Record<Side, Scale>> {
  readonly figure: Figure;
  readonly style: ChartStyle;
  readonly interactive: boolean;
  readonly font: { readonly fontSize: number; readonly fontFamily: string };
}

export type Point = [number, number];
export type Shape = { readonly type: string } & Readonly<Record<string, unknown>>;

/** From a place on the two scales to pixels. */
export type ToPixels = (x: number, y: number) => Point;

/** Tooltips are the one place where ECharts reads HTML, so every line is escaped here. */
export const tooltipHtml = ([heading, ...lines]: readonly (string | false | undefined)[]): string =>
  [heading && `<b>${escapeHtml(heading)}</b>`, ...lines.map((line) => line && escapeHtml(line))]
    .filter(Boolean)
    .join('<br>');

interface Items {
  readonly name?: string;
  readonly z: number;
  /** Each item's position, which a click reports. */
  readonly data: Point[];
  readonly draw: (item: number, at: ToPixels) => Shape[];
  readonly tooltip?: (item: number) => string;
}

export function customSeries({ name, z, data, draw, tooltip }: Items): CustomSeriesOption {
  return {
    type: 'custom',
    name,
    z,
    data,
    progressive: 0,
    silent: !tooltip,
    cursor: 'default',
    tooltip: tooltip && { formatter: ({ dataIndex }) => tooltip(dataIndex) },
    renderItem: ({ dataIndex }, api) =>
      ({
        type: 'group',
        children: draw(dataIndex, (x, y) => api.coord([x, y]) as Point),
      }) as CustomSeriesRenderItemReturn,
  } as CustomSeriesOption;
}

export const segment = ([x1, y1]: Point, [x2, y2]: Point, style: object): Shape => ({
  type: 'line',
  shape: { x1, y1, x2, y2 },
  style,
});

export const box = ([x1, y1]: Point, [x2, y2]: Point, style: object): Shape => ({
  type: 'rect',
  shape: { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1) },
  style,
});

export const polygon = (points: Point[], style: object): Shape => ({ type: 'polygon', shape: { points }, style });

// prettier-ignore
const OUTLINES = {
  rect: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  triangle: [[0, -1.25], [1.2, 0.9], [-1.2, 0.9]],
  diamond: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
};

export function dot([cx, cy]: Point, r: number, { symbol, colour }: Pen): Shape {
  if (symbol === 'circle') return { type: 'circle', shape: { cx, cy, r }, style: { fill: colour } };
  return polygon(
    OUTLINES[symbol].map(([x, y]) => [cx + r * x, cy + r * y]),
    { fill: colour },
  );
}

/** The stretches of positions below `count` that pass `test`. */
export function runsWhere(count: number, test: (position: number) => boolean): number[][] {
  const runs: number[][] = [];
  for (let position = 0; position < count; position++) {
    if (!test(position)) continue;
    if (runs.at(-1)?.at(-1) === position - 1) runs.at(-1)!.push(position);
    else runs.push([position]);
  }
  return runs;
}
