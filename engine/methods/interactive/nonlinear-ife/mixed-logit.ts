import { cholesky } from '../../../numerics/cholesky';
import { spectralMap, symmetricEigen } from '../../../numerics/eigen';
import { add, entry, fromDiagonal, type Matrix, matrix, tabulateMatrix } from '../../../numerics/matrix';
import { gramOfColumns, rowGram } from '../../../numerics/products';
import { dot, range, sum, tabulate } from '../../../numerics/vector';
import { addSlopes, cellsOf, times, zerosLike } from '../grid';
import type { Cells, Likelihood, MixedFamily } from './model';

// P = E logistic(v + √q Z) with q = x'Σx: one dimension, however many coefficients are random. The search is over
// the Cholesky factor L of Σ, which keeps Σ positive semi-definite.

/** Gauss-Hermite for the standard normal (Golub and Welsch). Only nodes from zero up; each stands for ± itself. */
function halfRule(count: number): { nodes: Float64Array; weights: Float64Array } {
  const jacobi = tabulateMatrix(count, count, (j, k) => (Math.abs(j - k) === 1 ? Math.sqrt(Math.max(j, k)) : 0));
  const { values, vectors } = symmetricEigen(jacobi);
  const weightAt = (k: number): number => entry(vectors, 0, k) ** 2;
  const kept = range(Math.ceil(count / 2)).filter((k) => weightAt(k) >= 1e-13);
  const weights = Float64Array.from(kept, (k) => weightAt(k) / (2 * k + 1 === count ? 2 : 1));
  const total = 2 * sum(weights);
  return { nodes: Float64Array.from(kept, (k) => values[k]), weights: weights.map((weight) => weight / total) };
}

/** P and 1 − P, P' and P'' in the index, and the quadrature's own derivative in q. */
class Mixture {
  yes = 0;
  no = 0;
  slope = 0;
  bend = 0;
  spread = 0;

  constructor(private readonly rule: ReturnType<typeof halfRule>) {}

  evaluate(index: number, q: number): void {
    const { nodes, weights } = this.rule;
    const root = Math.sqrt(q);
    const odds = Math.exp(Math.max(-300, Math.min(300, -index)));
    let [yes, no, slope, bend, spread] = [0, 0, 0, 0, 0];
    for (let k = 0; k < nodes.length; k++) {
      const shift = Math.exp(Math.min(300, root * nodes[k]));
      const highOdds = odds / shift;
      const lowOdds = odds * shift;
      const high = 1 / (1 + highOdds);
      const low = 1 / (1 + lowOdds);
      const highSlope = highOdds * high * high;
      const lowSlope = lowOdds * low * low;
      yes += weights[k] * (high + low);
      no += weights[k] * (highOdds * high + lowOdds * low);
      slope += weights[k] * (highSlope + lowSlope);
      bend += weights[k] * (highSlope * (1 - 2 * high) + lowSlope * (1 - 2 * low));
      spread += weights[k] * nodes[k] * (highSlope - lowSlope);
    }
    this.yes = yes;
    this.no = no;
    this.slope = slope;
    this.bend = bend;
    this.spread = q > 1e-8 ? spread / (2 * root) : bend / 2;
  }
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
  const mixture = new Mixture(halfRule(family.nodes));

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
    const index = addSlopes(component, x, slopes).data;
    const [scores, weights, predicted, bends, spreads] = [y, y, y, y, y].map(zerosLike);
    let loss = 0;
    for (let i = 0; i < index.length; i++) {
      if (observed.data[i] === 0) continue;
      let q = 0;
      for (const { data } of rotated) q += data[i] * data[i];
      mixture.evaluate(index[i], q);
      const { yes, no, slope } = mixture;
      loss -= Math.log(y.data[i] ? yes : no);
      scores.data[i] = y.data[i] ? -slope / yes : slope / no;
      weights.data[i] = (slope / yes) * (slope / no);
      predicted.data[i] = yes;
      bends.data[i] = mixture.bend / (2 * slope);
      spreads.data[i] = mixture.spread / slope;
    }
    return { loss, scores, weights, predicted, bends, spreads, rotated };
  }

  const doubled = (a: Matrix): Matrix => add(a, a);
  return {
    model(slopes, component) {
      const { loss, scores, weights, spreads, rotated } = evaluate(slopes, component);
      const regressors = [...x, ...entries.map(([j, k]) => doubled(times(spreads, times(random[k], rotated[j]))))];
      // Σ = L L' is curved in L by the gradient in Σ. Its absolute value lets a step both reach and leave the boundary.
      const gradient = gramOfColumns(cellsOf(random), times(scores, spreads).data);
      const curved = family.diagonal ? gradient : spectralMap(symmetricEigen(gradient), Math.abs);
      const slopeCurvature = tabulateMatrix(regressors.length, regressors.length, (a, b) => {
        const [first, second] = [entries[a - x.length], entries[b - x.length]];
        if (!first || !second || first[0] !== second[0]) return 0;
        return 2 * (a === b ? Math.abs(entry(curved, first[1], first[1])) : entry(curved, first[1], second[1]));
      });
      return { loss, scores, weights, regressors, slopeCurvature };
    },
    inform(slopes, component) {
      const { scores, weights, predicted, bends } = evaluate(slopes, component);
      const ofEntries = entries.map(([j, k]) => times(j === k ? bends : doubled(bends), times(random[j], random[k])));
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
