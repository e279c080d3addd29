import { cholesky } from '../../../numerics/cholesky';
import { spectralMap, symmetricEigen } from '../../../numerics/eigen';
import { withKernels } from '../../../numerics/kernels/runtime';
import { add, entry, fromDiagonal, type Matrix, matrix, tabulateMatrix } from '../../../numerics/matrix';
import { gramOfColumns, rowGram } from '../../../numerics/products';
import { dot, range, sum, tabulate } from '../../../numerics/vector';
import { addSlopes, cellsOf, times, zerosLike } from '../grid';
import type { Cells, Likelihood, MixedFamily } from './model';

// P = E logistic(v + √q Z) with q = x'Σx: one dimension, however many coefficients are random. The search is over
// the Cholesky factor L of Σ, which keeps Σ positive semi-definite.

interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** Gauss-Hermite for the standard normal (Golub and Welsch). Only nodes from zero up; each stands for ± itself. */
function halfRule(count: number): Rule {
  const jacobi = tabulateMatrix(count, count, (j, k) => (Math.abs(j - k) === 1 ? Math.sqrt(Math.max(j, k)) : 0));
  const { values, vectors } = symmetricEigen(jacobi);
  const weightAt = (k: number): number => entry(vectors, 0, k) ** 2;
  const kept = range(Math.ceil(count / 2)).filter((k) => weightAt(k) >= 1e-13);
  const weights = Float64Array.from(kept, (k) => weightAt(k) / (2 * k + 1 === count ? 2 : 1));
  const total = 2 * sum(weights);
  return { nodes: Float64Array.from(kept, (k) => values[k]), weights: weights.map((weight) => weight / total) };
}

const CELLS_AT_ONCE = 1024;

/** In each cell: P, 1 − P, P' and P'' in the index, and P's derivative in `roots`, the square root of q. */
function integrate({ nodes, weights }: Rule, index: Float64Array, roots: Float64Array): Float64Array[] {
  const results = range(5).map(() => new Float64Array(index.length));
  withKernels((kernels, heap) => {
    const [nodesAt, weightsAt] = [heap.put(nodes), heap.put(weights)];
    const [indexAt, rootsAt, out] = [1, 1, 5].map((rows) => heap.zeros(rows * CELLS_AT_ONCE));
    for (let first = 0; first < index.length; first += CELLS_AT_ONCE) {
      const count = Math.min(CELLS_AT_ONCE, index.length - first);
      const even = count + (count % 2);
      heap.write(indexAt, index.subarray(first, first + count));
      heap.write(rootsAt, roots.subarray(first, first + count));
      kernels.mixLogits(out, indexAt, rootsAt, even, nodesAt, weightsAt, nodes.length);
      results.forEach((result, row) => result.set(heap.view(out + 8 * row * even, count), first));
    }
  });
  return results;
}

/** Entry by entry. */
function product(factor: number, { rows, cols, data: a }: Matrix, { data: b }: Matrix, { data: c }: Matrix): Matrix {
  const data = new Float64Array(a.length);
  for (let i = 0; i < data.length; i++) data[i] = factor * a[i] * b[i] * c[i];
  return matrix(rows, cols, data);
}

/** The distinct entries (j, k) of Σ, j ≤ k, as places among the random covariates. */
export const covarianceEntries = ({ random, diagonal }: MixedFamily): [number, number][] =>
  random.flatMap((_, j) =>
    range(diagonal ? j + 1 : random.length)
      .slice(j)
      .map((k): [number, number] => [j, k]),
  );

const meanSquares = ({ x, observed }: Cells, { random }: MixedFamily): number[] =>
  random.map((place) => dot(x[place].data, x[place].data) / sum(observed.data));

/** The plain logit's slopes and Σ = 0.3 I, with less for a covariate in large units. */
export function mixedStart(cells: Cells, family: MixedFamily, means: Float64Array): Float64Array {
  const sizes = meanSquares(cells, family);
  return Float64Array.of(
    ...means,
    ...covarianceEntries(family).map(([j, k]) => (j === k ? Math.sqrt(0.3 / Math.max(1, sizes[j])) : 0)),
  );
}

export function mixedLogit(cells: Cells, family: MixedFamily): Likelihood {
  const { x, y, observed } = cells;
  const random = family.random.map((place) => x[place]);
  const entries = covarianceEntries(family);
  const rule = halfRule(family.nodes);

  /** The parameter of entry (j, k) is L_kj. */
  function lowerOf(slopes: Float64Array): Matrix {
    const lower = matrix(random.length, random.length);
    entries.forEach(([j, k], place) => (lower.data[k * random.length + j] = slopes[x.length + place]));
    return lower;
  }
  const withEntries = (slopes: Float64Array, square: Matrix): Float64Array =>
    Float64Array.of(...slopes.subarray(0, x.length), ...entries.map(([j, k]) => entry(square, k, j)));

  /** Each cell's values, and L'x. */
  function evaluate(slopes: Float64Array, component: Matrix) {
    const lower = lowerOf(slopes);
    const rotated = random.map((_, j) =>
      addSlopes(
        zerosLike(y),
        random,
        tabulate(random.length, (k) => entry(lower, k, j)),
      ),
    );
    const roots = new Float64Array(y.data.length);
    for (const { data } of rotated) for (let i = 0; i < roots.length; i++) roots[i] += data[i] * data[i];
    for (let i = 0; i < roots.length; i++) roots[i] = Math.sqrt(roots[i]);
    const [yes, no, slope, bend, spread] = integrate(rule, addSlopes(component, x, slopes).data, roots);
    const [scores, curvatures, weights, bends, spreads] = [y, y, y, y, y].map(zerosLike);
    let loss = 0;
    for (let i = 0; i < roots.length; i++) {
      if (observed.data[i] === 0) continue;
      const score = y.data[i] ? -slope[i] / yes[i] : slope[i] / no[i];
      loss -= Math.log(y.data[i] ? yes[i] : no[i]);
      scores.data[i] = score;
      curvatures.data[i] = Math.max(0, score * (score + bend[i] / slope[i]));
      weights.data[i] = (slope[i] / yes[i]) * (slope[i] / no[i]);
      bends.data[i] = bend[i] / (2 * slope[i]);
      // dP/dq = P''/2 holds for the integral; a search needs the derivative of the quadrature itself.
      spreads.data[i] = roots[i] > 1e-4 ? spread[i] / (2 * roots[i] * slope[i]) : bends.data[i];
    }
    const predicted = matrix(y.rows, y.cols, yes);
    return { loss, scores, curvatures, weights, predicted, bends, spreads, rotated };
  }

  return {
    model(slopes, component) {
      const { loss, scores, curvatures, spreads, rotated } = evaluate(slopes, component);
      const regressors = [...x, ...entries.map(([j, k]) => product(2, spreads, random[k], rotated[j]))];
      // Σ = L L' is curved in L by the gradient in Σ. Its absolute value lets a step both reach and leave the boundary.
      const gradient = gramOfColumns(cellsOf(random), times(scores, spreads).data);
      const curved = family.diagonal ? gradient : spectralMap(symmetricEigen(gradient), Math.abs);
      const slopeCurvature = tabulateMatrix(regressors.length, regressors.length, (a, b) => {
        const [first, second] = [entries[a - x.length], entries[b - x.length]];
        if (!first || !second || first[0] !== second[0]) return 0;
        return 2 * (a === b ? Math.abs(entry(curved, first[1], first[1])) : entry(curved, first[1], second[1]));
      });
      return { loss, scores, weights: curvatures, regressors, slopeCurvature };
    },
    inform(slopes, component) {
      const { scores, weights, predicted, bends } = evaluate(slopes, component);
      const ofEntries = entries.map(([j, k]) => product(j === k ? 1 : 2, bends, random[j], random[k]));
      const skews = add(zerosLike(y), times(weights, bends), -1);
      return { scores, weights, skews, predicted, regressors: [...x, ...ofEntries] };
    },
    reported: (slopes) => withEntries(slopes, rowGram(lowerOf(slopes))),
    loosened(slopes) {
      const inflated = add(
        rowGram(lowerOf(slopes)),
        fromDiagonal(meanSquares(cells, family).map((size) => 0.01 / size)),
      );
      return withEntries(slopes, cholesky(inflated, 0)?.lower ?? lowerOf(slopes));
    },
  };
}
