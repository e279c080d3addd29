import type { Figure } from '../../engine/contract/figure';

/** How a figure is drawn for a file. Whatever is left out follows the figure. */
export interface FigureSettings {
  /** In inches. */
  readonly width?: number;
  readonly height?: number;
  readonly greyscale?: boolean;
  /** Drawn above the plot. There is none by default, since a paper sets its own caption. */
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** Of a PNG. */
  readonly dpi?: number;
}

export const PIXELS_PER_INCH = 96;
export const figureDefaults = { width: 6.5, dpi: 300 } as const;
export const figureLimits = { inches: { min: 1.5, max: 20 }, dpi: { min: 72, max: 1200 } } as const;

export const relabelled = (figure: Figure, { title, xLabel, yLabel }: FigureSettings): Figure => ({
  ...figure,
  title: title || figure.title,
  x: { ...figure.x, label: xLabel ?? figure.x.label },
  y: { ...figure.y, label: yLabel ?? figure.y.label },
});
