import { InputError } from '../../../contract/errors';
import { type Matrix, rowOf } from '../../../numerics/matrix';
import { multiplyTransposed, rowGram } from '../../../numerics/products';
import { dot, tabulate } from '../../../numerics/vector';
import type { Distance } from './distances';
import type { SpatialOptions } from './options';

/** Unordered pairs of units within reach, each unit with itself included. */
export interface Pairs {
  readonly units: number;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly distances: Float64Array;
}

const MOST_PAIRS = 1e7;

export function pairsWithin(distance: Distance, units: number, reach: number, band = units): Pairs {
  const [first, second, distances]: number[][] = [[], [], []];
  for (let i = 0; i < units; i++) {
    for (let k = Math.max(0, i - band); k <= i; k++) {
      const apart = i === k ? 0 : distance(i, k);
      if (apart > reach) continue;
      first.push(i);
      second.push(k);
      distances.push(apart);
    }
    if (first.length > MOST_PAIRS)
      throw new InputError('Too many pairs of units are within reach to hold in memory. Use smaller bandwidths.');
  }
  return {
    units,
    first: Int32Array.from(first),
    second: Int32Array.from(second),
    distances: Float64Array.from(distances),
  };
}

type Kernel = SpatialOptions['biasKernel'];

const kernels: Record<Kernel, (x: number) => number> = {
  parzen: (x) => (x <= 0.5 ? 1 - 6 * x ** 2 + 6 * x ** 3 : 2 * (1 - x) ** 3),
  bartlett: (x) => 1 - x,
  tukeyHanning: (x) => (1 + Math.cos(Math.PI * x)) / 2,
  rectangular: () => 1,
};

export const kernelWeights = ({ distances }: Pairs, kernel: Kernel, bandwidth: number): Float64Array =>
  distances.map((distance) => (distance <= bandwidth ? kernels[kernel](distance / bandwidth) : 0));

/** The mean number of units within `bandwidth` of a unit, itself included (eq. 3.6). */
export const meanNeighbours = ({ distances, units }: Pairs, bandwidth: number): number =>
  (2 * distances.reduce((count, distance) => count + Number(distance <= bandwidth), 0) - units) / units;

/** The partial-sample sums (eqs 3.1 and 3.10), averaged over every run of `length` consecutive units, as pair weights. */
export function runWeights(units: number, length: number): { pairs: Pairs; weights: Float64Array } {
  const pairs = pairsWithin((i, k) => i - k, units, length - 1, length);
  const runs = units - length + 1;
  const runsWith = (pair: number): number =>
    Math.min(pairs.second[pair], runs - 1) - Math.max(0, pairs.first[pair] - length + 1) + 1;
  return { pairs, weights: tabulate(pairs.first.length, (pair) => (runsWith(pair) * units) / (runs * length)) };
}

/**
 * For each pair, a_i'b_k + a_k'b_i over the rows of A and B; for a unit with itself, a_i'b_i. Where many pairs are in
 * reach, one matrix product is faster than taking them one by one.
 */
export function pairProducts({ units, first, second }: Pairs, a: Matrix, b: Matrix): Float64Array {
  const products = new Float64Array(first.length);
  const dense = units <= 4000 && first.length > 0.03 * units * units;
  const all = dense ? (a === b ? rowGram(a) : multiplyTransposed(a, b)).data : undefined;
  for (let pair = 0; pair < products.length; pair++) {
    const i = first[pair];
    const k = second[pair];
    const both = all
      ? all[i * units + k] + all[k * units + i]
      : dot(rowOf(a, i), rowOf(b, k)) + dot(rowOf(a, k), rowOf(b, i));
    products[pair] = i === k ? both / 2 : both;
  }
  return products;
}
