import { identity, matrix, rowOf, type Matrix } from './matrix';

function swapRows({ cols, data }: Matrix, first: number, second: number): void {
  for (let j = 0; j < cols; j++) {
    const held = data[first * cols + j];
    data[first * cols + j] = data[second * cols + j];
    data[second * cols + j] = held;
  }
}

/** Scales each equation by a power of two, which is exact, so that its units do not steer the pivoting. */
function equilibrate(a: Matrix, b: Matrix): void {
  for (let i = 0; i < a.rows; i++) {
    const largest = rowOf(a, i).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const factor = 2 ** -Math.round(Math.log2(largest || 1));
    for (let j = 0; j < a.cols; j++) a.data[i * a.cols + j] *= factor;
    for (let j = 0; j < b.cols; j++) b.data[i * b.cols + j] *= factor;
  }
}

/** A^-1 B for any square A, by LU with partial pivoting; undefined when A is singular to working precision. */
export function solveMatrix(a: Matrix, b: Matrix): Matrix | undefined {
  const { rows: n, cols: m } = b;
  if (a.rows !== n || a.cols !== n) throw new RangeError('The matrices do not conform.');
  const u = a.data.slice();
  const x = b.data.slice();
  const upper = matrix(n, n, u);
  const solution = matrix(n, m, x);
  equilibrate(upper, solution);
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(u[i * n + k]) > Math.abs(u[pivot * n + k])) pivot = i;
    swapRows(upper, k, pivot);
    swapRows(solution, k, pivot);
    // A pivot no larger than the rounding error of the terms that formed it is zero.
    let terms = 0;
    for (let i = 0; i < k; i++) terms += Math.abs(u[k * n + i] * u[i * n + k]);
    if (!(Math.abs(u[k * n + k]) > 16 * n * Number.EPSILON * terms)) return undefined;
    for (let i = k + 1; i < n; i++) {
      const factor = (u[i * n + k] /= u[k * n + k]);
      for (let j = k + 1; j < n; j++) u[i * n + j] -= factor * u[k * n + j];
      for (let j = 0; j < m; j++) x[i * m + j] -= factor * x[k * m + j];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) for (let j = 0; j < m; j++) x[i * m + j] -= u[i * n + k] * x[k * m + j];
    for (let j = 0; j < m; j++) x[i * m + j] /= u[i * n + i];
  }
  return solution;
}

/** A^-1 b; undefined when A is singular. */
export const solve = (a: Matrix, b: ArrayLike<number>): Float64Array | undefined =>
  solveMatrix(a, matrix(b.length, 1, new Float64Array(b)))?.data;

export const inverse = (a: Matrix): Matrix | undefined => solveMatrix(a, identity(a.rows));
