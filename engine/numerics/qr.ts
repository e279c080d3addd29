import { backSolve, choleskyInverse } from './cholesky';
import { fromColumns, tabulateMatrix, toColumns, transpose, type Matrix } from './matrix';
import { addScaledInPlace, dot, norm } from './vector';

/** A column is collinear when earlier ones leave less than this share of its length. */
const TOLERANCE = 1e-9;

interface Reflected {
  /** Unit vectors; the k-th acts on entries k onward. */
  readonly reflectors: Float64Array[];
  readonly r: Matrix;
  readonly kept: number[];
  readonly dropped: number[];
}

function reflect(reflector: Float64Array, x: Float64Array): void {
  const tail = x.subarray(x.length - reflector.length);
  addScaledInPlace(tail, -2 * dot(reflector, tail), reflector);
}

function reflectBack(reflectors: Float64Array[], x: Float64Array): Float64Array {
  for (let k = reflectors.length - 1; k >= 0; k--) reflect(reflectors[k], x);
  return x;
}

function householder(a: Matrix, tolerance: number): Reflected {
  const reflectors: Float64Array[] = [];
  const heads: Float64Array[] = [];
  const kept: number[] = [];
  const dropped: number[] = [];
  toColumns(a).forEach((column, j) => {
    const length = norm(column);
    for (const reflector of reflectors) reflect(reflector, column);
    const tail = column.subarray(kept.length);
    const left = norm(tail);
    if (!(left > tolerance * length)) return void dropped.push(j);
    const pivot = tail[0] > 0 ? -left : left;
    heads.push(Float64Array.of(...column.subarray(0, kept.length), pivot));
    tail[0] -= pivot;
    const size = norm(tail);
    for (let i = 0; i < tail.length; i++) tail[i] /= size;
    reflectors.push(tail);
    kept.push(j);
  });
  const r = tabulateMatrix(kept.length, kept.length, (i, j) => (i <= j ? heads[j][i] : 0));
  return { reflectors, r, kept, dropped };
}

/** The kept columns of A equal Q R. */
export interface Qr {
  /** rows x rank, with orthonormal columns. */
  readonly q: Matrix;
  /** rank x rank, upper triangular with a positive diagonal. */
  readonly r: Matrix;
  readonly kept: number[];
  /** Columns that are zero, or combinations of kept columns before them. */
  readonly dropped: number[];
}

/** Thin Householder QR, column by column, passing over those collinear with earlier ones. */
export function qr(a: Matrix, tolerance = TOLERANCE): Qr {
  const { reflectors, r, kept, dropped } = householder(a, tolerance);
  const signs = kept.map((_, k) => Math.sign(r.data[k * r.cols + k]));
  const basis = signs.map((sign, k) => {
    const column = new Float64Array(a.rows);
    column[k] = sign;
    return reflectBack(reflectors.slice(0, k + 1), column);
  });
  const positive = tabulateMatrix(r.rows, r.cols, (i, j) => (i <= j ? signs[i] * r.data[i * r.cols + j] : 0));
  return { q: fromColumns(basis, a.rows), r: positive, kept, dropped };
}

export interface LeastSquares {
  /** One for each column of A; zero for a dropped one. */
  readonly coefficients: Float64Array;
  readonly residuals: Float64Array;
  readonly kept: number[];
  readonly dropped: number[];
  /** (A'A)^-1 over the kept columns. */
  readonly inverseGram: Matrix;
}

/** Minimises |y - A b| by Householder QR. */
export function leastSquares(a: Matrix, y: ArrayLike<number>, tolerance = TOLERANCE): LeastSquares {
  const { reflectors, r, kept, dropped } = householder(a, tolerance);
  const rotated = new Float64Array(y);
  for (const reflector of reflectors) reflect(reflector, rotated);
  const factor = { lower: transpose(r) };
  const coefficients = new Float64Array(a.cols);
  backSolve(factor, rotated.subarray(0, kept.length)).forEach((value, k) => (coefficients[kept[k]] = value));
  const residuals = reflectBack(reflectors, rotated.fill(0, 0, kept.length));
  return { coefficients, residuals, kept, dropped, inverseGram: choleskyInverse(factor) };
}
