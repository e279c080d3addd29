import { type Matrix, matrix } from '../../numerics/matrix';
import { crossProduct, multiply } from '../../numerics/products';

/** One small symmetric matrix for each unit, or for each period, stored end to end. */
export interface Blocks {
  readonly size: number;
  readonly data: Float64Array;
}

/** Row t holds b_t b_t'. */
export function outerSquares({ rows, cols, data }: Matrix): Matrix {
  const squares = new Float64Array(rows * cols * cols);
  for (let t = 0, at = 0; t < rows; t++) {
    for (let j = 0; j < cols; j++)
      for (let k = 0; k < cols; k++) squares[at++] = data[t * cols + j] * data[t * cols + k];
  }
  return matrix(rows, cols * cols, squares);
}

/** Σ_t w_it f_t f_t' for each unit. */
export const unitBlocks = (weights: Matrix, factors: Matrix): Blocks => ({
  size: factors.cols,
  data: multiply(weights, outerSquares(factors)).data,
});

/** Σ_i w_it λ_i λ_i' for each period. */
export const periodBlocks = (weights: Matrix, loadings: Matrix): Blocks => ({
  size: loadings.cols,
  data: crossProduct(weights, outerSquares(loadings)).data,
});

/** Adds `ridge` to the first `count` diagonal entries of every block. */
export function addRidgeInPlace(blocks: Blocks, count: number, ridge: number): Blocks {
  const { size, data } = blocks;
  for (let at = 0; at < data.length; at += size * size)
    for (let k = 0; k < count; k++) data[at + k * (size + 1)] += ridge;
  return blocks;
}

const PIVOT_TOLERANCE = 1e-12;

/**
 * Gauss-Jordan inverses. A collinear column is passed over, as in a unit with fewer cells than parameters, which
 * leaves a generalised inverse. `indefinite` tells of a negative pivot.
 */
export function invertBlocks({ size, data }: Blocks): Blocks & { readonly indefinite: boolean } {
  const a = data.slice();
  let indefinite = false;
  for (let at = 0; at < a.length; at += size * size) {
    for (let k = 0; k < size; k++) {
      const row = at + k * size;
      const pivot = a[row + k];
      const original = Math.abs(data[row + k]);
      if (!(pivot > PIVOT_TOLERANCE * original + 1e-290)) {
        indefinite ||= pivot < -1e-6 * original;
        for (let j = 0; j < size; j++) a[row + j] = a[at + j * size + k] = 0;
        continue;
      }
      a[row + k] = 1;
      for (let j = 0; j < size; j++) a[row + j] /= pivot;
      for (let i = 0; i < size; i++) {
        if (i === k) continue;
        const other = at + i * size;
        const multiple = a[other + k];
        a[other + k] = 0;
        for (let j = 0; j < size; j++) a[other + j] -= multiple * a[row + j];
      }
    }
  }
  return { size, data: a, indefinite };
}

/** Each row of `vectors` times its own block, times `factor`. */
export function applyBlocks({ size, data }: Blocks, vectors: Matrix, factor = 1): Matrix {
  const given = vectors.data;
  const result = new Float64Array(given.length);
  for (let start = 0, at = 0; start < given.length; start += size) {
    for (let j = 0; j < size; j++) {
      let total = 0;
      for (let k = 0; k < size; k++) total += data[at++] * given[start + k];
      result[start + j] = factor * total;
    }
  }
  return matrix(vectors.rows, size, result);
}
