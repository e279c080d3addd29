import { withKernels } from './kernels/runtime';
import { diagonal, fromColumns, identity, matrix, submatrix, type Matrix } from './matrix';
import { gram } from './products';

/** A = L L' with L lower triangular. */
export interface Cholesky {
  readonly lower: Matrix;
}

/** A column is collinear when the others leave less than this share of its sum of squares. */
export const COLLINEARITY_TOLERANCE = 1e-10;

export interface OrderedCholesky extends Cholesky {
  /** `lower` factors the block of these columns. */
  readonly kept: number[];
  /** Columns that are zero, or combinations of kept columns before them. */
  readonly dropped: number[];
}

/**
 * Factors a Gram matrix column by column, passing over those collinear with earlier ones. No column's units matter.
 * `reference` gives the sums of squares to judge against, such as those from before fixed effects were removed.
 */
export function orderedCholesky(
  a: Matrix,
  tolerance = COLLINEARITY_TOLERANCE,
  reference: ArrayLike<number> = diagonal(a),
): OrderedCholesky {
  const n = a.rows;
  const lower = withKernels((kernels, heap) => {
    const factor = heap.put(a.data);
    const floors = heap.reserve(n);
    for (let i = 0; i < n; i++) kernels.set(floors, i, tolerance * Math.abs(reference[i]));
    kernels.factorCholesky(factor, n, floors);
    return matrix(n, n, heap.read(factor, n * n));
  });
  const kept: number[] = [];
  const dropped: number[] = [];
  for (let i = 0; i < n; i++) (lower.data[i * n + i] > 0 ? kept : dropped).push(i);
  return { lower: dropped.length ? submatrix(lower, kept, kept) : lower, kept, dropped };
}

/** Undefined unless A is positive definite: each pivot must exceed `tolerance` times its diagonal entry. */
export function cholesky(a: Matrix, tolerance = 1e-14): Cholesky | undefined {
  const { lower, dropped } = orderedCholesky(a, tolerance);
  return dropped.length === 0 ? { lower } : undefined;
}

/** L^-1 b */
export function forwardSolve({ lower: { rows: n, data: l } }: Cholesky, b: ArrayLike<number>): Float64Array {
  const x = new Float64Array(b);
  for (let i = 0; i < n; i++) {
    let value = x[i];
    for (let k = 0; k < i; k++) value -= l[i * n + k] * x[k];
    x[i] = value / l[i * n + i];
  }
  return x;
}

/** L'^-1 b */
export function backSolve({ lower: { rows: n, data: l } }: Cholesky, b: ArrayLike<number>): Float64Array {
  const x = new Float64Array(b);
  for (let i = n - 1; i >= 0; i--) {
    const value = (x[i] /= l[i * n + i]);
    for (let k = 0; k < i; k++) x[k] -= l[i * n + k] * value;
  }
  return x;
}

/** A^-1 b */
export const choleskySolve = (factor: Cholesky, b: ArrayLike<number>): Float64Array =>
  backSolve(factor, forwardSolve(factor, b));

function substitute({ lower }: Cholesky, { rows, cols, data }: Matrix, andBack: boolean): Matrix {
  if (rows !== lower.rows) throw new RangeError('The matrices do not conform.');
  return withKernels((kernels, heap) => {
    const factor = heap.put(lower.data);
    const solution = heap.put(data);
    kernels.solveLower(factor, rows, solution, cols);
    if (andBack) kernels.solveLowerTransposed(factor, rows, solution, cols);
    return matrix(rows, cols, heap.read(solution, rows * cols));
  });
}

/** L^-1 B */
export const forwardSolveMatrix = (factor: Cholesky, b: Matrix): Matrix => substitute(factor, b, false);

/** A^-1 B */
export const choleskySolveMatrix = (factor: Cholesky, b: Matrix): Matrix => substitute(factor, b, true);

export const choleskyInverse = (factor: Cholesky): Matrix =>
  gram(forwardSolveMatrix(factor, identity(factor.lower.rows)));

export const logDeterminant = ({ lower }: Cholesky): number =>
  diagonal(lower).reduce((total, pivot) => total + 2 * Math.log(pivot), 0);

export interface PivotedCholesky {
  readonly rank: number;
  /** The `rank` columns chosen, in order. */
  readonly pivots: number[];
  /** n x rank, rows in A's own order: A = root root'. */
  readonly root: Matrix;
}

/** The rank and a root of a positive semi-definite matrix. Pivots are judged against their own diagonal entries. */
export function pivotedCholesky(a: Matrix, tolerance = COLLINEARITY_TOLERANCE): PivotedCholesky {
  const n = a.rows;
  const original = diagonal(a);
  const left = original.slice();
  const columns: Float64Array[] = [];
  const pivots: number[] = [];
  while (pivots.length < n) {
    let pivot = -1;
    let greatest = tolerance;
    for (let i = 0; i < n; i++) {
      if (!(original[i] > 0 && left[i] / original[i] > greatest)) continue;
      greatest = left[i] / original[i];
      pivot = i;
    }
    if (pivot < 0) break;
    const column = a.data.slice(pivot * n, (pivot + 1) * n);
    for (const earlier of columns) for (let i = 0; i < n; i++) column[i] -= earlier[pivot] * earlier[i];
    for (const done of pivots) column[done] = 0;
    const root = Math.sqrt(left[pivot]);
    for (let i = 0; i < n; i++) left[i] -= (column[i] /= root) ** 2;
    left[pivot] = 0;
    columns.push(column);
    pivots.push(pivot);
  }
  return { rank: pivots.length, pivots, root: fromColumns(columns, n) };
}
