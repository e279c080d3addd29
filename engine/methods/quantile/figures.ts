import type { Axis, Figure, Mark, Tone } from '../../contract/figure';
import { periodAxis } from '../../contract/figures';
import { counted, listed } from '../../contract/wording';
import { columnOf, type Matrix } from '../../numerics/matrix';
import { range } from '../../numerics/vector';
import { countTicks, type Periods } from '../factors/figures';

// Plots across quantiles.

export const quantileName = (tau: number): string => `τ = ${tau}`;

/** One colour for each quantile, the same in every plot. */
export const quantileStyle = (quantiles: readonly { tau: number }[], q: number): { name?: string; tone: Tone } =>
  quantiles.length > 1 ? { name: quantileName(quantiles[q].tau), tone: q } : { tone: 'accent' };

export const quantileAxis = (quantiles: readonly { tau: number }[]): Axis => ({
  label: 'Quantile',
  ticks: countTicks(quantiles.map(({ tau }) => tau)),
});

export interface QuantileFactors {
  readonly tau: number;
  readonly factors: Matrix;
  /** The half-widths of the bands; NaN leaves a gap. */
  readonly margins?: Matrix;
}

export const factorCountFigure = (fits: readonly QuantileFactors[]): Figure => ({
  id: 'factor-counts',
  title: 'Number of factors across quantiles',
  x: quantileAxis(fits),
  y: { label: 'Factors', ticks: countTicks(range(1 + Math.max(1, ...fits.map(({ factors }) => factors.cols)))) },
  marks: [
    { kind: 'rule', y: 0 },
    {
      kind: 'line',
      tone: 'accent',
      dots: true,
      x: fits.map(({ tau }) => tau),
      y: fits.map(({ factors }) => factors.cols),
    },
  ],
});

export const MOST_PLOTTED_FACTORS = 8;

/** A plot for each factor, with a line for each quantile that has it. */
export function factorFigures(time: Periods, fits: readonly QuantileFactors[]): Figure[] {
  const x = Array.from(time.values);
  const count = Math.min(MOST_PLOTTED_FACTORS, Math.max(...fits.map(({ factors }) => factors.cols)));
  return range(count).map((k) => {
    const marks = fits.flatMap(({ factors, margins }, q): Mark[] => {
      if (k >= factors.cols) return [];
      const y = Array.from(columnOf(factors, k));
      const line: Mark = { kind: 'line', ...quantileStyle(fits, q), x, y };
      if (!margins) return [line];
      const edge = (sign: number): (number | null)[] =>
        Array.from(columnOf(margins, k), (margin, t) => (Number.isNaN(margin) ? null : y[t] + sign * margin));
      return [{ kind: 'band', ...quantileStyle(fits, q), x, lower: edge(-1), upper: edge(1) }, line];
    });
    const title = `Factor ${k + 1}`;
    const axes = { x: periodAxis(time), y: { label: title } };
    return { id: `factor-${k + 1}`, title, group: 'Factors', ...axes, marks: [{ kind: 'rule', y: 0 }, ...marks] };
  });
}

/** "2 factors", or "3, 2 and 3 factors": what follows a list of quantiles. */
export const countsInWords = (counts: readonly number[], noun: string): string =>
  new Set(counts).size === 1 ? counted(counts[0], noun) : `${listed(counts.map(String), 12)} ${noun}s`;

export const quantilesInWords = (fits: readonly { tau: number }[]): string =>
  `${fits.length > 1 ? 'quantiles' : 'quantile'} ${listed(
    fits.map(({ tau }) => String(tau)),
    12,
  )}`;
