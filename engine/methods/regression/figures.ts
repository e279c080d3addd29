import type { Figure, Mark } from '../../contract/figure';
import { forestFigure } from '../../contract/figures';
import type { Row } from '../../contract/result';
import { percent } from '../../contract/wording';
import { crossOfColumns } from '../../numerics/products';
import { quantileOfSorted, range, sorted, tabulate } from '../../numerics/vector';
import { INTERCEPT } from './sample';

const MOST_PLOTTED_TERMS = 40;

/** The slopes with their intervals. */
export function coefficientFigure(coefficients: readonly Row[], outcome: string, level: number): Figure {
  const slopes = coefficients.filter(({ term }) => term !== INTERCEPT);
  const which = slopes.length > MOST_PLOTTED_TERMS ? `The first ${MOST_PLOTTED_TERMS} estimates` : 'Estimates';
  const caption = `${which} with ${percent(level)} intervals, each in the units of its own regressor.`;
  return forestFigure(
    { id: 'coefficients', title: 'Coefficients', caption },
    slopes.slice(0, MOST_PLOTTED_TERMS),
    `Change in ${outcome}`,
  );
}

/** The means of `x` and `y` in bins of about equal weight, by `x`. Equal values share a bin. */
export function binnedMeans(
  x: Float64Array,
  y: Float64Array,
  weights?: Float64Array,
  bins = 20,
): { x: number[]; y: number[] } {
  // The edges come from the quantiles of an even sample, which spares sorting a large column.
  const step = Math.max(1, x.length / 20_000);
  const sample = sorted(tabulate(Math.floor(x.length / step), (i) => x[Math.floor(i * step)]));
  const edges = tabulate(bins - 1, (edge) => quantileOfSorted(sample, (edge + 1) / bins));
  const [totals, xs, ys] = [0, 1, 2].map(() => new Float64Array(bins));
  for (let row = 0; row < x.length; row++) {
    let bin = 0;
    for (let edge = 0; edge < edges.length; edge++) bin += Number(x[row] > edges[edge]);
    const weight = weights ? weights[row] : 1;
    totals[bin] += weight;
    xs[bin] += weight * x[row];
    ys[bin] += weight * y[row];
  }
  const filled = range(bins).filter((bin) => totals[bin] > 0);
  return { x: filled.map((bin) => xs[bin] / totals[bin]), y: filled.map((bin) => ys[bin] / totals[bin]) };
}

/** Binned means and the least-squares line, which goes through the origin for centred columns. */
export function binnedScatter(x: Float64Array, y: Float64Array, weights?: Float64Array): Mark[] {
  const points = binnedMeans(x, y, weights);
  const [xy, xx] = crossOfColumns([y, x], [x], weights).data;
  const ends = [points.x[0], points.x.at(-1)!];
  const line: Mark[] = xx > 0 ? [{ kind: 'line', tone: 'muted', x: ends, y: ends.map((end) => (end * xy) / xx) }] : [];
  return [...line, { kind: 'points', tone: 'accent', ...points }];
}
