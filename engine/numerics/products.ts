import { withKernels } from './kernels/runtime';
import { matrix, rowOf, symmetrized, type Matrix } from './matrix';
import { dot, range } from './vector';

export type Columns = readonly Float64Array[];

/** Long inputs pass through the kernels in blocks of about this many entries, which fit the cache. */
const BLOCK_ENTRIES = 32_768;

/** How many of `rows` rows, each `width` long, make a block. */
export const blockRows = (rows: number, width: number): number =>
  Math.max(1, Math.min(rows, Math.max(256, Math.floor(BLOCK_ENTRIES / (width + 1)))));

/** The rows of a block; a small matrix is passed whole, to spare making a view. */
const rowsOf = ({ rows, cols, data }: Matrix, first: number, count: number): Float64Array =>
  count === rows && data.length === rows * cols ? data : data.subarray(first * cols, (first + count) * cols);

const part = (values: Float64Array, first: number, count: number): Float64Array =>
  count === values.length ? values : values.subarray(first, first + count);

function conform(first: number, second: number): void {
  if (first !== second) throw new RangeError(`The matrices do not conform: ${first} against ${second}.`);
}

/** A times the `cols` columns that the strides pick out of `b`. */
function streamProduct(a: Matrix, b: Float64Array, cols: number, bRow: number, bCol: number): Matrix {
  // B is packed again for every block of A, so a short A goes whole.
  const most = a.rows <= 1024 ? a.rows : blockRows(a.rows, Math.max(a.cols, cols));
  const result = most < a.rows ? matrix(a.rows, cols) : undefined;
  return withKernels((kernels, heap) => {
    const right = heap.put(b);
    const left = heap.reserve(most * a.cols);
    const product = heap.reserve(most * cols);
    for (let first = 0; first < a.rows; first += most) {
      const count = Math.min(most, a.rows - first);
      heap.write(left, rowsOf(a, first, count));
      kernels.clear(product, count * cols);
      if (cols === 1) kernels.multiplyVector(product, left, count, a.cols, right);
      else kernels.addProduct(product, cols, count, cols, a.cols, 1, left, a.cols, 1, right, bRow, bCol, false);
      result?.data.set(heap.view(product, count * cols), first * cols);
    }
    return result ?? matrix(a.rows, cols, heap.read(product, a.rows * cols));
  });
}

/** A B */
export function multiply(a: Matrix, b: Matrix): Matrix {
  conform(a.cols, b.rows);
  return streamProduct(a, b.data, b.cols, b.cols, 1);
}

/** A'B, or A' diag(weights) B: R's crossprod. */
export function crossProduct(a: Matrix, b: Matrix, weights?: Float64Array): Matrix {
  conform(a.rows, b.rows);
  const same = a === b;
  return withKernels((kernels, heap) => {
    const most = blockRows(a.rows, a.cols + b.cols);
    const product = heap.zeros(a.cols * b.cols);
    const left = heap.reserve(most * a.cols);
    const right = same && !weights ? left : heap.reserve(most * b.cols);
    const factors = heap.reserve(most);
    for (let first = 0; first < a.rows; first += most) {
      const count = Math.min(most, a.rows - first);
      heap.write(left, rowsOf(a, first, count));
      if (!same) heap.write(right, rowsOf(b, first, count));
      if (weights) {
        heap.write(factors, part(weights, first, count));
        kernels.weighRows(right, same ? left : right, factors, count, b.cols);
      }
      if (b.cols === 1 && a.cols > 8) kernels.addCrossVector(product, left, count, a.cols, right);
      else kernels.addProduct(product, b.cols, a.cols, b.cols, count, 1, left, 1, a.cols, right, b.cols, 1, same);
    }
    if (same) kernels.mirrorLower(product, a.cols);
    return matrix(a.cols, b.cols, heap.read(product, a.cols * b.cols));
  });
}

/** A B': R's tcrossprod. */
export function multiplyTransposed(a: Matrix, b: Matrix): Matrix {
  conform(a.cols, b.cols);
  if (a.cols <= 4096) return streamProduct(a, b.data, b.rows, 1, b.cols);
  const rows = (of: Matrix): Columns => range(of.rows).map((row) => rowOf(of, row));
  return a === b ? gramOfColumns(rows(a)) : crossOfColumns(rows(a), rows(b));
}

/** A'A, or A' diag(weights) A. Exactly symmetric. */
export const gram = (a: Matrix, weights?: Float64Array): Matrix => crossProduct(a, a, weights);

/** A A'. Exactly symmetric. */
export function rowGram(a: Matrix): Matrix {
  const { rows, cols } = a;
  if (cols > 4096) return multiplyTransposed(a, a);
  return withKernels((kernels, heap) => {
    const data = heap.put(a.data);
    const product = heap.zeros(rows * rows);
    kernels.addRowProducts(product, rows, rows, cols, data, data, true);
    kernels.mirrorLower(product, rows);
    return matrix(rows, rows, heap.read(product, rows * rows));
  });
}

/** X' diag(weights) Z for lists of equally long columns. */
export function crossOfColumns(x: Columns, z: Columns, weights?: Float64Array): Matrix {
  const same = x === z;
  const rows = x[0]?.length ?? 0;
  return withKernels((kernels, heap) => {
    const most = blockRows(rows, x.length + z.length);
    const product = heap.zeros(x.length * z.length);
    const left = heap.reserve(most * x.length);
    const right = same && !weights ? left : heap.reserve(most * z.length);
    const factors = heap.reserve(most);
    for (let first = 0; first < rows; first += most) {
      const count = Math.min(most, rows - first);
      const stride = 8 * count;
      for (let j = 0; j < x.length; j++) heap.write(left + j * stride, part(x[j], first, count));
      if (!same) for (let j = 0; j < z.length; j++) heap.write(right + j * stride, part(z[j], first, count));
      if (weights) {
        heap.write(factors, part(weights, first, count));
        for (let j = 0; j < z.length; j++) {
          kernels.multiplyEach(right + j * stride, (same ? left : right) + j * stride, factors, count);
        }
      }
      kernels.addRowProducts(product, x.length, z.length, count, left, right, same);
    }
    if (same) kernels.mirrorLower(product, x.length);
    return matrix(x.length, z.length, heap.read(product, x.length * z.length));
  });
}

/** X' diag(weights) X for a list of equally long columns. Exactly symmetric. */
export const gramOfColumns = (x: Columns, weights?: Float64Array): Matrix => crossOfColumns(x, x, weights);

/** X b for a list of columns. Give `length` where the list may be empty. `total` receives it, and may be a column. */
export function combineColumns(
  x: Columns,
  b: ArrayLike<number>,
  length = x[0].length,
  total: Float64Array = new Float64Array(length),
): Float64Array {
  return withKernels((kernels, heap) => {
    const most = blockRows(length, 7);
    const column = heap.reserve(most);
    const sum = heap.reserve(most);
    for (let first = 0; first < length; first += most) {
      const count = Math.min(most, length - first);
      kernels.clear(sum, count);
      for (let j = 0; j < x.length; j++) {
        heap.write(column, part(x[j], first, count));
        kernels.addScaled(sum, b[j], column, count);
      }
      total.set(heap.view(sum, count), first);
    }
    return total;
  });
}

/** Under this many entries, a loop is done before the kernels have their copy. */
const FEW_ENTRIES = 400;

const asColumn = (x: ArrayLike<number>, rows: number): Matrix =>
  matrix(rows, 1, x instanceof Float64Array ? x : new Float64Array(x));

/** A x */
export function multiplyVector(a: Matrix, x: ArrayLike<number>): Float64Array {
  const { rows, cols, data } = a;
  if (rows * cols >= FEW_ENTRIES) return multiply(a, asColumn(x, cols)).data;
  const y = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) y[i] += data[i * cols + j] * x[j];
  return y;
}

/** A'x */
export function crossVector(a: Matrix, x: ArrayLike<number>): Float64Array {
  const { rows, cols, data } = a;
  if (rows * cols >= FEW_ENTRIES) return crossProduct(a, asColumn(x, rows)).data;
  const y = new Float64Array(cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) y[j] += data[i * cols + j] * x[i];
  return y;
}

/** x'A y */
export const quadraticForm = (a: Matrix, x: ArrayLike<number>, y = x): number => dot(x, multiplyVector(a, y));

/** B M B' for a symmetric M. Exactly symmetric. */
export const sandwich = (bread: Matrix, meat: Matrix): Matrix =>
  symmetrized(multiplyTransposed(multiply(bread, meat), bread));
