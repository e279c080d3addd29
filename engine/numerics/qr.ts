import { backSolve, choleskyInverse } from './cholesky';
import { type Address, type Heap, withKernels } from './kernels/runtime';
import { diagonal, fromRows, matrix, scaleRows, submatrix, transpose, type Matrix } from './matrix';
import { blockRows, multiplyVector } from './products';
import { range } from './vector';

/** A column is collinear when earlier ones leave less than this share of its length. */
const TOLERANCE = 1e-9;

interface Triangle {
  /** R', with a row for every column given and a column for each one kept. */
  readonly lower: Matrix;
  readonly kept: number[];
  readonly reflectors: Address;
}

/** `columns` holds the columns of the matrix as its rows. */
function triangularize(heap: Heap, { rows: cols, cols: rows, data }: Matrix, tolerance: number): Triangle {
  const work = heap.put(data);
  const reflectors = heap.reserve(Math.min(rows, cols) * rows);
  const list = heap.reserve(cols);
  const rank = heap.kernels.triangularize(work, rows, cols, tolerance, reflectors, list);
  const heads = range(cols).map((j) => heap.view(work + 8 * j * rows, rank));
  return { lower: fromRows(heads, rank), kept: Array.from(heap.integers(list, rank)), reflectors };
}

const others = (count: number, kept: number[]): number[] => range(count).filter((j) => !kept.includes(j));

/** The transpose of a short matrix with the same Gram matrix as [A y], built from a block of rows at a time. */
function condense(a: Matrix, y: ArrayLike<number>): Matrix {
  const width = a.cols + 1;
  const most = Math.max(blockRows(a.rows, width), 4 * width);
  let carried = matrix(width, 0);
  for (let first = 0; ; first += most) {
    const count = Math.min(most, a.rows - first);
    const height = carried.cols + count;
    const block = matrix(width, height);
    for (let j = 0; j < width; j++) {
      const start = j * height + carried.cols;
      block.data.set(carried.data.subarray(j * carried.cols, (j + 1) * carried.cols), j * height);
      if (j === a.cols) for (let i = 0; i < count; i++) block.data[start + i] = y[first + i];
      else for (let i = 0; i < count; i++) block.data[start + i] = a.data[(first + i) * a.cols + j];
    }
    if (first + count === a.rows) return block;
    carried = withKernels((_, heap) => triangularize(heap, block, 1e-30).lower);
  }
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
  return withKernels((kernels, heap) => {
    const { lower, kept, reflectors } = triangularize(heap, transpose(a), tolerance);
    const r = transpose(submatrix(lower, kept));
    const signs = diagonal(r).map(Math.sign);
    const basis = heap.zeros(kept.length * a.rows);
    signs.forEach((sign, k) => {
      kernels.set(basis, k * a.rows + k, sign);
      kernels.reflectBack(basis + 8 * k * a.rows, a.rows, reflectors, k + 1);
    });
    const q = transpose(matrix(kept.length, a.rows, heap.view(basis, kept.length * a.rows)));
    return { q, r: scaleRows(r, signs), kept, dropped: others(a.cols, kept) };
  });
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
  const triangle = withKernels((_, heap) => triangularize(heap, condense(a, y), tolerance));
  const kept = triangle.kept.filter((j) => j < a.cols);
  const leading = range(kept.length);
  const factor = { lower: submatrix(triangle.lower, kept, leading) };
  const coefficients = new Float64Array(a.cols);
  const rotated = submatrix(triangle.lower, [a.cols], leading).data;
  backSolve(factor, rotated).forEach((value, k) => (coefficients[kept[k]] = value));
  const residuals = multiplyVector(a, coefficients);
  for (let i = 0; i < a.rows; i++) residuals[i] = y[i] - residuals[i];
  return { coefficients, residuals, kept, dropped: others(a.cols, kept), inverseGram: choleskyInverse(factor) };
}
