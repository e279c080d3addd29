import { matrix, type Matrix, rowOf } from '../../../numerics/matrix';
import { multiplyVector, crossVector } from '../../../numerics/products';
import { addScaledInPlace, dot, extent, sum } from '../../../numerics/vector';
import type { Matching } from './problems';

export const MOST_STEPS = 10_000;
/** The packages stop once the objective falls by no more than the square of this times the noise level. */
export const STOPPING_SHARE = 1e-5;

/** Weights add to one, so the target can be taken from every candidate. */
function offsets({ candidates: { rows, cols, data }, target }: Matching): Matrix {
  return matrix(
    rows,
    cols,
    data.map((value, at) => value - target[at % cols]),
  );
}

/**
 * The Frank-Wolfe iteration of synthdid, on a mixture of variables (the outcome less covariates times their slopes).
 * It keeps the Gram matrices times the weights, so a step costs one pass over the candidates. A Gram column is
 * computed when its candidate is first chosen.
 */
export class FrankWolfe {
  private readonly variables: Matrix[];
  private readonly pairs: [number, number][] = [];
  /** For each pair of variables, their symmetrised Gram matrix times the weights. */
  private readonly products: Float64Array[];
  private readonly columns = new Map<number, Float64Array[]>();
  private readonly gradient: Float64Array;
  private readonly rows: number;

  constructor(
    matchings: readonly Matching[],
    readonly weights: Float64Array,
    private readonly penalty: number,
  ) {
    this.variables = matchings.map(offsets);
    this.rows = matchings[0].target.length;
    for (let v = 0; v < matchings.length; v++) for (let w = 0; w <= v; w++) this.pairs.push([v, w]);
    this.products = this.gramTimes(this.variables.map((variable) => crossVector(variable, weights)));
    this.gradient = new Float64Array(weights.length);
  }

  private gramTimes(images: readonly Float64Array[]): Float64Array[] {
    return this.pairs.map(([v, w]) => {
      const product = multiplyVector(this.variables[v], images[w]);
      if (v !== w) addScaledInPlace(product, 1, multiplyVector(this.variables[w], images[v]));
      return product;
    });
  }

  private columnOf(candidate: number): Float64Array[] {
    let column = this.columns.get(candidate);
    if (column) return column;
    column = this.gramTimes(this.variables.map((variable) => rowOf(variable, candidate)));
    if (this.columns.size * this.weights.length * this.pairs.length < 1e7) this.columns.set(candidate, column);
    return column;
  }

  /** One step with exact line search; returns the objective after it. `mixture` has a factor for each variable. */
  step(mixture: ArrayLike<number>): number {
    const { weights, gradient, pairs, products } = this;
    const ridge = this.rows * this.penalty;
    for (let j = 0; j < weights.length; j++) gradient[j] = ridge * weights[j];
    for (let k = 0; k < pairs.length; k++)
      addScaledInPlace(gradient, mixture[pairs[k][0]] * mixture[pairs[k][1]], products[k]);
    let best = 0;
    let loss = 0;
    for (let j = 0; j < weights.length; j++) {
      loss += gradient[j] * weights[j];
      if (gradient[j] < gradient[best]) best = j;
    }
    const column = this.columnOf(best);
    let atVertex = ridge;
    for (let k = 0; k < pairs.length; k++) atVertex += mixture[pairs[k][0]] * mixture[pairs[k][1]] * column[k][best];
    const fall = loss - gradient[best];
    const curvature = atVertex - 2 * gradient[best] + loss;
    const size = fall > 0 && curvature > 0 ? Math.min(1, fall / curvature) : 0;
    for (let j = 0; j < weights.length; j++) weights[j] -= size * weights[j];
    weights[best] += size;
    for (let k = 0; k < pairs.length; k++) {
      const product = products[k];
      const towards = column[k];
      for (let j = 0; j < product.length; j++) product[j] += size * (towards[j] - product[j]);
    }
    return (loss - 2 * size * fall + size * size * curvature) / this.rows;
  }

  /** Adds, for each variable, the mean product of its residual with that of the mixture. */
  addResidualProducts(mixture: ArrayLike<number>, totals: Float64Array): void {
    for (let k = 0; k < this.pairs.length; k++) {
      const [v, w] = this.pairs[k];
      const half = dot(this.weights, this.products[k]) / (2 * this.rows);
      totals[v] += mixture[w] * half;
      totals[w] += mixture[v] * half;
    }
  }
}

/** False if it ran to the limit. */
function iterateInPlace(
  matching: Matching,
  weights: Float64Array,
  penalty: number,
  noise: number,
  limit: number,
): boolean {
  const iteration = new FrankWolfe([matching], weights, penalty);
  const alone = [1];
  for (let steps = 0, last = Infinity; steps < limit; steps++) {
    const value = iteration.step(alone);
    if (last - value <= (STOPPING_SHARE * noise) ** 2) return true;
    last = value;
  }
  return false;
}

/** The packages' two rounds: a short run, then a long one from its larger weights. */
export function packageWeights(
  matching: Matching,
  { penalty, noise }: { penalty: number; noise: number },
  start: Float64Array,
): { weights: Float64Array; converged: boolean } {
  const first = start.slice();
  iterateInPlace(matching, first, penalty, noise, 100);
  const cut = extent(first)[1] / 4;
  const large = first.map((weight) => (weight > cut ? weight : 0));
  const total = sum(large);
  const weights = large.map((weight) => weight / total);
  return { weights, converged: iterateInPlace(matching, weights, penalty, noise, MOST_STEPS) };
}
