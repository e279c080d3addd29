import { partialEigen, type Eigen } from './eigen';
import { withKernels } from './kernels/runtime';
import { leadingColumns, matrix, scaleColumns, transpose, type Matrix } from './matrix';
import { crossProduct, gram, multiply, multiplyTransposed, multiplyVector, rowGram } from './products';
import { ones } from './vector';

/** A = U diag(values) V', with orthonormal columns in U and V. */
export interface Svd {
  readonly u: Matrix;
  /** Descending. */
  readonly values: Float64Array;
  readonly v: Matrix;
}

const flipped = ({ u, values, v }: Svd): Svd => ({ u: v, values, v: u });

/** The thin decomposition, accurate for small singular values too. A matrix that is not finite gives NaN. */
export function svd(a: Matrix): Svd {
  const { rows, cols } = a;
  if (rows < cols) return flipped(svd(transpose(a)));
  return withKernels((kernels, heap) => {
    const [u, values, v] = [heap.reserve(rows * cols), heap.reserve(cols), heap.reserve(cols * cols)];
    const solved = kernels.solveSingular(heap.put(a.data), rows, cols, u, values, v);
    const result = {
      u: transpose(matrix(cols, rows, heap.view(u, rows * cols))),
      values: heap.read(values, cols),
      v: transpose(matrix(cols, cols, heap.view(v, cols * cols))),
    };
    if (!solved) for (const part of [result.u.data, result.values, result.v.data]) part.fill(NaN);
    return result;
  });
}

export const leadingTriplets = ({ u, values, v }: Svd, rank: number): Svd => ({
  u: leadingColumns(u, rank),
  values: values.slice(0, rank),
  v: leadingColumns(v, rank),
});

/** U diag(values) V' */
export const recompose = ({ u, values, v }: Svd): Matrix => multiplyTransposed(scaleColumns(u, values), v);

/** Lanczos needs the whole matrix in the kernels' memory; larger ones are streamed into a Gram matrix. */
const MOST_RESIDENT_ENTRIES = 2 ** 25;

/** The leading eigenpairs of A'A by Lanczos; undefined where the dense route is cheaper, or safer. */
function lanczos(a: Matrix, most: number, floor: number, start: Svd | undefined): Eigen | undefined {
  const { rows, cols } = a;
  const [short, long] = [Math.min(rows, cols), Math.max(rows, cols)];
  const expected = floor > 0 ? (start?.values.length ?? 4) + 1 : most;
  // The number of steps that cost as much as a Gram matrix and its reduction.
  const breakEven = 0.12 * short + (short / long) * (20 + 0.25 * short);
  const budget = Math.floor(Math.min(0.6 * short, 1.5 * breakEven));
  if (24 + 4 * expected > Math.min(breakEven, budget) || rows * cols > MOST_RESIDENT_ENTRIES) return undefined;
  const hint = start?.v.rows === cols ? multiplyVector(start.v, ones(start.v.cols)) : new Float64Array(cols);
  return withKernels((kernels, heap) => {
    const [data, first] = [heap.put(a.data), heap.put(hint)];
    const [values, vectors] = [heap.reserve(budget), heap.reserve(budget * cols)];
    const count = kernels.lanczos(data, rows, cols, most, floor, first, expected, budget, values, vectors);
    if (count < 0) return undefined;
    const found = matrix(count, cols, heap.view(vectors, count * cols));
    return { values: heap.read(values, count), vectors: transpose(found) };
  });
}

/** Up to this size, one visit to the kernels is quicker than streaming through them twice. */
const MOST_ONE_VISIT_ENTRIES = 2 ** 18;

function inOneVisit({ rows, cols, data }: Matrix, most: number, floor: number): Svd | undefined {
  const tall = rows >= cols;
  const [long, short, aRow, aCol] = tall ? [rows, cols, cols, 1] : [cols, rows, 1, cols];
  return withKernels((kernels, heap) => {
    const [u, values, v] = [heap.reserve(long * most), heap.reserve(short), heap.reserve(short * most)];
    const count = kernels.gramTriplets(heap.put(data), aRow, aCol, long, short, most, floor, u, values, v);
    if (count < 0) return undefined;
    const found = {
      u: matrix(long, count, heap.read(u, long * count)),
      values: heap.read(values, count),
      v: matrix(short, count, heap.read(v, short * count)),
    };
    return tall ? found : flipped(found);
  });
}

/** At most `most` triplets above `threshold`, from the eigenpairs of a Gram matrix. */
function throughGram(a: Matrix, most: number, threshold: number | undefined, start: Svd | undefined): Svd {
  const floor = threshold === undefined ? -Infinity : threshold ** 2;
  const iterated = lanczos(a, most, floor, start);
  const direct = !iterated && a.data.length <= MOST_ONE_VISIT_ENTRIES && inOneVisit(a, most, floor);
  if (direct) return direct;
  const fromLeft = !iterated && a.rows < a.cols;
  const { values: squares, vectors } = iterated ?? partialEigen(fromLeft ? rowGram(a) : gram(a), most, floor);
  const values = squares.slice(0, vectors.cols).map(Math.sqrt);
  const scaled = scaleColumns(
    vectors,
    values.map((value) => 1 / value),
  );
  return fromLeft ? { u: vectors, values, v: crossProduct(a, scaled) } : { u: multiply(a, scaled), values, v: vectors };
}

/** The `rank` leading singular triplets. `start`, the result for a nearby matrix, only saves time. */
export function truncatedSvd(a: Matrix, rank: number, start?: Svd): Svd {
  const count = Math.min(rank, a.rows, a.cols);
  if (count === 0) return { u: matrix(a.rows, 0), values: new Float64Array(0), v: matrix(a.cols, 0) };
  const found = throughGram(a, count, undefined, start);
  // Squaring costs a small singular value its digits.
  return found.values[count - 1] > 5e-4 * found.values[0] ? found : leadingTriplets(svd(a), count);
}

/** Soft thresholding: the triplets above `threshold`, their values lowered by it. `start` only saves time. */
export function thresholdSingularValues(a: Matrix, threshold: number, start?: Svd): Svd {
  let found = throughGram(a, Math.min(a.rows, a.cols), threshold, start);
  if (threshold < 1e-5 * found.values[0]) {
    const full = svd(a);
    found = leadingTriplets(full, full.values.filter((value) => value > threshold).length);
  }
  return { ...found, values: found.values.map((value) => value - threshold) };
}

/** The Moore-Penrose inverse. Singular values under `tolerance` times the largest count as zero. */
export function pseudoInverse(a: Matrix, tolerance = 1e-12): Matrix {
  const { u, values, v } = svd(a);
  return recompose({ u: v, values: values.map((value) => (value > tolerance * values[0] ? 1 / value : 0)), v: u });
}
