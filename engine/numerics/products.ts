import { fromRows, matrix, rowOf, scaleRows, symmetrized, transpose, type Matrix } from './matrix';
import { addScaledInPlace, dot, tabulate } from './vector';

export type Columns = readonly Float64Array[];

/** A B */
export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a.cols !== b.rows) throw new RangeError('The matrices do not conform.');
  const c = new Float64Array(a.rows * b.cols);
  const n = b.cols;
  for (let i = 0; i < a.rows; i++)
    for (let k = 0; k < a.cols; k++) {
      const weight = a.data[i * a.cols + k];
      for (let j = 0; j < n; j++) c[i * n + j] += weight * b.data[k * n + j];
    }
  return matrix(a.rows, n, c);
}

/** A'B, or A' diag(weights) B: R's crossprod. */
export const crossProduct = (a: Matrix, b: Matrix, weights?: Float64Array): Matrix =>
  multiply(transpose(a), weights ? scaleRows(b, weights) : b);

/** A B': R's tcrossprod. */
export const multiplyTransposed = (a: Matrix, b: Matrix): Matrix => multiply(a, transpose(b));

/** A'A, or A' diag(weights) A. Exactly symmetric. */
export const gram = (a: Matrix, weights?: Float64Array): Matrix => symmetrized(crossProduct(a, a, weights));

/** A A'. Exactly symmetric. */
export const rowGram = (a: Matrix): Matrix => multiplyTransposed(a, a);

/** X' diag(weights) Z for lists of equally long columns. */
export function crossOfColumns(x: Columns, z: Columns, weights?: Float64Array): Matrix {
  const weighted = weights ? z.map((column) => column.map((value, i) => value * weights[i])) : z;
  return fromRows(
    x.map((left) => weighted.map((right) => dot(left, right))),
    z.length,
  );
}

/** X' diag(weights) X for a list of equally long columns. Exactly symmetric. */
export const gramOfColumns = (x: Columns, weights?: Float64Array): Matrix => symmetrized(crossOfColumns(x, x, weights));

/** X b for a list of columns. Give `length` where the list may be empty. */
export function combineColumns(x: Columns, b: ArrayLike<number>, length = x[0].length): Float64Array {
  const total = new Float64Array(length);
  x.forEach((column, j) => addScaledInPlace(total, b[j], column));
  return total;
}

/** A x */
export const multiplyVector = (a: Matrix, x: ArrayLike<number>): Float64Array =>
  tabulate(a.rows, (i) => dot(rowOf(a, i), x));

/** A'x */
export function crossVector(a: Matrix, x: ArrayLike<number>): Float64Array {
  const total = new Float64Array(a.cols);
  for (let i = 0; i < a.rows; i++) addScaledInPlace(total, x[i], rowOf(a, i));
  return total;
}

/** x'A y */
export const quadraticForm = (a: Matrix, x: ArrayLike<number>, y = x): number => dot(x, multiplyVector(a, y));

/** B M B' for a symmetric M. Exactly symmetric. */
export const sandwich = (bread: Matrix, meat: Matrix): Matrix =>
  symmetrized(multiplyTransposed(multiply(bread, meat), bread));
