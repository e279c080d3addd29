import type { Figure, Mark } from '../../contract/figure';
import { forestFigure } from '../../contract/figures';
import type { Row } from '../../contract/result';
import { percent } from '../../contract/wording';
import { crossOfColumns } from '../../numerics/products';
import { quantileOfSorted, range, sorted, tabulate } from '../../numerics/vector';
import { INTERCEPT } from './sample';

const MOST_PLOTTED_TERMS = 40;
const GRID_CELLS = 1000;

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
  const step = Math.max(1, x.length / 5000);
  const sample = sorted(tabulate(Math.floor(x.length / step), (i) => x[Math.floor(i * step)]));
  const edges = tabulate(bins - 1, (edge) => quantileOfSorted(sample, (edge + 1) / bins));
  // Rows are first summed in a fine even grid between the outer edges, whose cells then go whole to the bins.
  const [low, density] = [edges[0], GRID_CELLS / (edges[bins - 2] - edges[0] || 1)];
  const cells = new Float64Array(3 * (GRID_CELLS + 2));
  for (let row = 0; row < x.length; row++) {
    const position = (x[row] - low) * density + 1;
    const cell = 3 * (position <= 0 ? 0 : position > GRID_CELLS ? GRID_CELLS + 1 : position | 0);
    const weight = weights ? weights[row] : 1;
    cells[cell] += weight;
    cells[cell + 1] += weight * x[row];
    cells[cell + 2] += weight * y[row];
  }
  const [totals, xs, ys] = [0, 1, 2].map(() => new Float64Array(bins));
  for (let cell = 0, bin = 0; cell < cells.length; cell += 3) {
    while (cells[cell + 1] / cells[cell] > edges[bin]) bin++;
    totals[bin] += cells[cell];
    xs[bin] += cells[cell + 1];
    ys[bin] += cells[cell + 2];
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
