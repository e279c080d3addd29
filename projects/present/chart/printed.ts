import type { EChartsOption } from 'echarts';
import type { Figure } from '../../../engine/contract/figure';
import { figureDefaults, type FigureSettings, PIXELS_PER_INCH, relabelled } from '../figure-settings';
import { chartHeight, chartOption } from './option';

export const PRINTED_FONT = { fontFamily: 'Arimo, Arial, Helvetica, sans-serif', fontSize: 12 };

/** A figure as it is drawn for a file, with its size in pixels. */
export function printedChart(
  figure: Figure,
  settings: FigureSettings,
): { option: EChartsOption; width: number; height: number } {
  const width = Math.round((settings.width ?? figureDefaults.width) * PIXELS_PER_INCH);
  const height = settings.height ? Math.round(settings.height * PIXELS_PER_INCH) : chartHeight(figure, width);
  const style = settings.greyscale ? 'print' : 'light';
  const look = { ...PRINTED_FONT, style, width, height, title: !!settings.title, still: true } as const;
  return { option: chartOption(relabelled(figure, settings), look), width, height };
}
