import type { SeriesOption } from 'echarts';
import { formatNumber, typeset } from '../numbers';
import { box, type Canvas, customSeries, type Point, tooltipHtml } from './drawing';
import type { MarkOf } from './marks';
import { blend, type ChartStyle } from './styles';

/** More rows or columns than this have less than a pixel each, so evenly spaced ones stand for the rest. */
const MOST_LINES = 400;
const SHADES = 24;

export interface Swatch {
  readonly name: string;
  readonly colour: string;
}

function classColours(count: number, style: ChartStyle): string[] {
  const [, pale, strong] = style.ramp;
  const first = blend(pale, style.muted, 0.45);
  return Array.from({ length: count }, (_, place) => {
    if (place === 0) return first;
    return style.patterned
      ? blend(first, strong, place / (count - 1))
      : style.palette[(place - 1) % style.palette.length];
  });
}

/** The colour of each value, and the legend that explains the colours. */
export function heatColours(
  { values, classes }: MarkOf<'heatmap'>,
  style: ChartStyle,
): { colourOf: (value: number) => string; swatches: Swatch[] } {
  if (classes) {
    const colours = classColours(classes.length, style);
    return { colourOf: (value) => colours[value], swatches: classes.map((name, i) => ({ name, colour: colours[i] })) };
  }
  let [min, max] = [Infinity, -Infinity];
  for (const row of values)
    for (const value of row) if (value !== null) [min, max] = [Math.min(min, value), Math.max(max, value)];
  const [low, middle, high] = style.ramp;
  const diverging = min < 0 && max > 0 && !style.patterned;
  if (diverging) [min, max] = [Math.min(min, -max), Math.max(max, -min)];
  const colourOf = (value: number): string => {
    const share = Math.round(SHADES * (diverging ? value / max : (value - min) / (max - min || 1))) / SHADES;
    return blend(middle, share < 0 ? low : high, Math.abs(share));
  };
  const levels = min > max ? [] : [...new Set([0, 0.25, 0.5, 0.75, 1].map((share) => min + share * (max - min)))];
  return {
    colourOf,
    swatches: levels.map((value) => ({ name: typeset(formatNumber(value, 3)), colour: colourOf(value) })),
  };
}

export function heatmapSeries(mark: MarkOf<'heatmap'>, canvas: Canvas): SeriesOption {
  const { colourOf } = heatColours(mark, canvas.style);
  const [rows, columns] = [mark.values.length, mark.values[0]?.length ?? 0];
  const [down, across] = [rows, columns].map((count) => Math.ceil(count / MOST_LINES));
  const tiled = rows <= 60 && columns <= 60;
  const cells: { row: number; from: number; to: number; value: number }[] = [];
  for (let row = 0; row < rows; row += down) {
    for (let from = 0; from < columns; from += across) {
      const [value, last, to] = [mark.values[row][from], cells.at(-1), Math.min(columns, from + across)];
      if (value === null) continue;
      if (!tiled && last?.row === row && last.to === from && colourOf(last.value) === colourOf(value)) last.to = to;
      else cells.push({ row, from, to, value });
    }
  }
  return customSeries({
    z: 1,
    data: cells.map(({ row, from }): Point => [from, row]),
    tooltip(cell) {
      const { row, from, to, value } = cells[cell];
      const span = [...new Set([from, to - 1])].map(canvas.x.describe).join(' to ');
      return tooltipHtml([canvas.y.describe(row), span, mark.classes?.[value] ?? typeset(formatNumber(value))]);
    },
    draw(cell, at) {
      const { row, from, to, value } = cells[cell];
      const fill = colourOf(value);
      // Without tiles, an outline in the cell's own colour hides the seams that smoothing leaves.
      const style = { fill, stroke: tiled ? canvas.style.background : fill, lineWidth: tiled ? 0.8 : 0.5 };
      return [box(at(from - 0.5, row - 0.5), at(to - 0.5, Math.min(rows, row + down) - 0.5), style)];
    },
  });
}
