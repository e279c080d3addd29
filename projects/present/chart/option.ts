import type { EChartsOption, SeriesOption } from 'echarts';
import type { Figure } from '../../../engine/contract/figure';
import { wrapWords } from '../formats/page-fit';
import { oneLine } from '../words';
import type { Canvas } from './drawing';
import { type LegendEntry, legendEntries } from './legend';
import { CHARACTER_WIDTH, scaleFor, shortened, type Side, valueSide } from './scale';
import { pensFor, seriesFor } from './series';
import { chartStyles, type StyleName } from './styles';

// User text is safe here because no text style has `rich` and every formatter is a function: ECharts reads
// markup only in rich text and in string templates. Tooltips are HTML, and `tooltipHtml` escapes them.

export interface ChartSettings {
  readonly style: StyleName;
  /** In pixels. They decide how many labels fit, so make a new option when the chart is resized. */
  readonly width: number;
  readonly height: number;
  readonly fontFamily?: string;
  readonly fontSize?: number;
  /** Draws the title inside the chart. */
  readonly title?: boolean;
  /** For a file: an opaque background and nothing that only serves the pointer. */
  readonly still?: boolean;
}

const LEGEND_LENGTH = 44;

/** A height in pixels that suits a figure: taller when it lists categories down its side. */
export function chartHeight({ y, marks }: Figure, width = 640): number {
  const usual = Math.round(Math.max(240, Math.min(380, 0.56 * width)));
  if (!y.categories) return usual;
  const intervals = marks.flatMap((mark) => (mark.kind === 'intervals' ? mark.y : [])).length;
  const lanes = Math.min(3, Math.max(1, intervals / y.categories.length / 1.5));
  const wraps = y.categories.some((name) => name.length > width / 19);
  const perRow = wraps && y.categories.length <= 22 ? 32 : y.categories.length > 12 ? 17 : 26;
  return Math.round(
    Math.max(150, Math.min(y.categories.length > 42 ? 480 : 800, 90 + perRow * lanes * y.categories.length)),
  );
}

/** At most three lines. One that is too long for its axis would shrink the plot to make room. */
function axisName(label: string, width: number): string {
  const lines = wrapWords(oneLine(label), width);
  return [...lines.slice(0, 2), lines.slice(2).join(' ')].flatMap((line) => shortened(line, width) || []).join('\n');
}

function axisOption(side: Side, canvas: Canvas, length: number): object {
  const { figure, style, font } = canvas;
  const { min, max, ticks, slanted } = canvas[side];
  const labels = new Map(ticks.map(({ value, label }) => [value, label]));
  const customValues = [...labels.keys()];
  const tiled = figure.marks.some(({ kind }) => kind === 'heatmap');
  const measured = figure.y.categories || figure.marks.some((mark) => valueSide(mark) === 'x') ? 'x' : 'y';
  return {
    type: 'value',
    min,
    max,
    inverse: side === 'y' && (tiled || figure.y.categories !== undefined),
    name: axisName(figure[side].label, Math.floor(length / (0.52 * font.fontSize))),
    nameLocation: 'middle',
    nameGap: (side === 'x' ? 2.4 : 2) * font.fontSize,
    nameMoveOverlap: true,
    nameTextStyle: {
      ...font,
      lineHeight: Math.round(1.15 * font.fontSize),
      color: style.ink,
      textMargin: side === 'y' ? [8, 0] : [4, 0],
    },
    triggerEvent: figure[side].units === true,
    axisLine: { show: !tiled && side === 'x', onZero: false, lineStyle: { color: style.soft } },
    axisTick: { show: !tiled && side === 'x', customValues, length: 4, lineStyle: { color: style.soft } },
    splitLine: { show: !tiled && side === measured, lineStyle: { color: style.grid } },
    axisLabel: {
      ...font,
      lineHeight: Math.round(1.15 * font.fontSize),
      color: figure[side].categories ? style.ink : style.soft,
      customValues,
      rotate: slanted ? 40 : 0,
      formatter: (value: number) => labels.get(value) ?? '',
    },
  };
}

function legendHeight(entries: readonly LegendEntry[], width: number, fontSize: number): number {
  let [lines, used] = [0, Infinity];
  for (const { name } of entries) {
    const needed = 41 + Math.min(name.length, LEGEND_LENGTH) * CHARACTER_WIDTH * fontSize * 0.92;
    if (used + needed > width) [lines, used] = [lines + 1, 0];
    used += needed;
  }
  return lines && lines * (fontSize + 14) - 4;
}

/** Everything that ECharts needs to draw a figure. Pass it to `setOption` with `notMerge`. */
export function chartOption(figure: Figure, settings: ChartSettings): EChartsOption {
  const { width, height, fontSize = 12, fontFamily = 'sans-serif', still = false } = settings;
  const style = chartStyles[settings.style];
  const font = { fontSize, fontFamily };
  const pens = pensFor(figure, style);
  const entries = legendEntries(figure, pens, style);
  const title = settings.title ? wrapWords(oneLine(figure.title), Math.floor(width / (0.66 * fontSize))) : [];
  const top = 10 + (title.length && (1.5 * title.length + 0.6) * fontSize);
  const bottom = 6 + legendHeight(entries, width, fontSize);
  const size = { x: (width - 70) / fontSize, y: Math.max(4, (height - top - bottom) / fontSize - 3.5) };
  const y = scaleFor(figure, 'y', size);
  const margin = y.ticks.reduce((most, { label }) => Math.max(most, label.split('\n')[0].length), 0) * CHARACTER_WIDTH;
  const x = scaleFor(figure, 'x', { ...size, x: Math.max(6, size.x - Math.max(0, margin - 3)) });
  const canvas: Canvas = { figure, style, font, x, y, interactive: !still };
  const series = seriesFor(canvas, pens, new Set(entries.map(({ name }) => name)));
  // The legend shows only names that some series has.
  const named = new Set(series.map(({ name }) => name));
  const swatches = entries.flatMap(({ name }): SeriesOption | [] => (named.has(name) ? [] : { type: 'scatter', name }));
  return {
    animation: false,
    backgroundColor: still ? style.background : 'transparent',
    textStyle: font,
    graphic: title.map((text, line) => ({
      type: 'text',
      left: 6,
      top: 6 + 1.5 * line * fontSize,
      style: { text, fontFamily, fontSize: 1.15 * fontSize, fontWeight: 'bold', fill: style.ink },
    })),
    // Labels down the side start inside the outer bounds: ECharts over-shrinks an inverted axis whose labels overflow.
    grid: {
      left: 6,
      right: 14,
      top,
      bottom: bottom + 1.5 * fontSize,
      outerBounds: { left: 6, right: 4, top: top - 10, bottom },
      outerBoundsContain: 'all',
    },
    xAxis: axisOption('x', canvas, size.x * fontSize),
    yAxis: axisOption('y', canvas, (size.y + 2) * fontSize),
    legend: {
      show: entries.length > 0,
      data: entries,
      bottom: 2,
      padding: 2,
      itemWidth: 20,
      itemHeight: 10,
      itemGap: 14,
      selectedMode: !still && swatches.length === 0,
      inactiveColor: style.muted,
      borderColor: style.background,
      textStyle: { ...font, color: style.ink },
      formatter: (name: string) => shortened(name, LEGEND_LENGTH),
    },
    tooltip: {
      show: !still,
      trigger: 'item',
      confine: true,
      transitionDuration: 0,
      padding: [6, 9],
      backgroundColor: style.background,
      borderColor: style.muted,
      textStyle: { ...font, color: style.ink },
    },
    series: [...series, ...swatches],
  };
}

/** The unit that a click on a mark or an axis label names, in a figure that has an axis of units. */
export function clickedUnit(figure: Figure, event: { componentType?: string; value?: unknown }): string | undefined {
  const side = figure.x.units ? 'x' : figure.y.units ? 'y' : undefined;
  if (!side) return undefined;
  const onMark = Array.isArray(event.value) ? event.value[side === 'x' ? 0 : 1] : undefined;
  // An axis reports its tick as text, with thousands marks.
  const position: unknown =
    event.componentType === `${side}Axis` ? Number(String(event.value).replaceAll(',', '')) : onMark;
  return typeof position === 'number' ? figure[side].categories?.[Math.round(position)] : undefined;
}
