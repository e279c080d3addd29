import { partialEigen } from '../../../numerics/eigen';
import { entry, fromRows, type Matrix, rowOf, scaleColumns, scaleRows, tabulateMatrix } from '../../../numerics/matrix';
import { gram, multiply, rowGram } from '../../../numerics/products';
import type { Random } from '../../../numerics/random';
import { addScaledInPlace, range, sum, tabulate } from '../../../numerics/vector';
import { nearestOf, rowSquares, unitRows } from './components';
import { multisetCount, multisets } from './voting';

const LARGEST_SIDE = 3000;
const CLUSTERINGS = 10;

export interface Laplacian {
  /** From the least. */
  readonly values: Float64Array;
  /** The eigenvectors of the `count` least values. */
  vectors(count: number): Matrix;
}

/**
 * L = I - D^-1/2 A D^-1/2, or undefined when it is too large. A = ΦΦ', where Φ holds the products of pairs of
 * coordinates, so a long panel needs no units × units matrix.
 */
export function laplacianOf(coordinates: Matrix): Laplacian | undefined {
  const { rows: units, cols } = coordinates;
  const side = Math.min(units, multisetCount(cols, 2));
  if (side === 0 || side > LARGEST_SIDE || side * units > 1e8) return undefined;
  const sums = multiply(coordinates, gram(coordinates));
  const weights = tabulate(units, (i) => {
    const degree = sum(rowOf(sums, i).map((value, l) => value * entry(coordinates, i, l)));
    return degree > 0 ? degree ** -0.5 : 0;
  });
  let features: Matrix | undefined;
  let moments: Matrix;
  if (side < units) {
    const pairs = multisets(cols, 2);
    features = tabulateMatrix(units, side, (i, m) => {
      const [a, b] = pairs[m];
      return (a === b ? 1 : Math.SQRT2) * weights[i] * entry(coordinates, i, a) * entry(coordinates, i, b);
    });
    moments = gram(features);
  } else {
    const products = rowGram(coordinates);
    moments = tabulateMatrix(units, units, (i, l) => weights[i] * weights[l] * entry(products, i, l) ** 2);
  }
  const { values } = partialEigen(moments, 0);
  return {
    values: tabulate(units, (l) => Math.max(0, 1 - (values[l] ?? 0))),
    vectors(count) {
      const { vectors } = partialEigen(moments, count, 1e-12);
      const inverses = values.map((value) => value ** -0.5);
      return features ? scaleColumns(multiply(features, vectors), inverses) : vectors;
    },
  };
}

/** Equation (6.1), before rounding. */
export const softCount = (values: Float64Array, cutoff: number): number =>
  sum(values.map((value) => (value >= cutoff ? 0 : 1 - Math.log2(1 + (value / cutoff) ** 2))));

function distancesTo(points: Matrix, centre: Float64Array): Float64Array {
  return rowSquares(tabulateMatrix(points.rows, points.cols, (i, l) => entry(points, i, l) - centre[l]));
}

/** Lloyd's algorithm from a random point and, in turn, the points farthest from those chosen. */
function kMeans(points: Matrix, groups: number, random: Random): { labels: Int32Array; cost: number } {
  let distances = [distancesTo(points, rowOf(points, random.below(points.rows)))];
  const gaps = (): Float64Array => tabulate(points.rows, (i) => Math.min(...distances.map((own) => own[i])));
  while (distances.length < groups) {
    const farthest = gaps().reduce((best, gap, i, all) => (gap > all[best] ? i : best), 0);
    distances.push(distancesTo(points, rowOf(points, farthest)));
  }
  let labels = nearestOf(distances);
  for (let round = 0, moved = true; moved && round < 50; round++) {
    const totals = range(groups).map(() => new Float64Array(points.cols));
    const sizes = new Float64Array(groups);
    labels.forEach((group, i) => {
      addScaledInPlace(totals[group], 1, rowOf(points, i));
      sizes[group]++;
    });
    const inverses = sizes.map((size) => 1 / (size || 1));
    const centres = scaleRows(fromRows(totals), inverses);
    distances = range(groups).map((group) => distancesTo(points, rowOf(centres, group)));
    const next = nearestOf(distances);
    moved = next.some((group, i) => group !== labels[i]);
    labels = next;
  }
  return { labels, cost: sum(gaps()) };
}

export function spectralPartition(laplacian: Laplacian, groups: number, random: Random): Int32Array {
  const points = unitRows(laplacian.vectors(groups));
  return range(CLUSTERINGS)
    .map(() => kMeans(points, groups, random))
    .reduce((best, other) => (other.cost < best.cost * (1 - 1e-9) ? other : best)).labels;
}
