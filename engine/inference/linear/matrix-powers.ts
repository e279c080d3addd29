import { type Eigen, symmetricEigen } from '../../numerics/eigen';
import { withKernels } from '../../numerics/kernels/runtime';
import { identity, type Matrix, matrix, rowOf, scaleColumns, submatrix, subtract } from '../../numerics/matrix';
import { combineColumns, multiply, multiplyTransposed, quadraticForm } from '../../numerics/products';
import { addScaledInPlace, dot, norm } from '../../numerics/vector';
import { tooCostly } from './clustered-design';

/** An eigenvalue of I - H under this is zero: some parameter is fitted by the cluster alone. */
export const ZERO_EIGENVALUE = 1e-10;
const MOST_STEPS = 2000;

/** Each row of `vectors` times a power of the matrix, with eigenvalues under `cut` left out. */
export function timesPower(vectors: Matrix, eigen: Eigen, power: number, cut = ZERO_EIGENVALUE): Matrix {
  const powers = eigen.values.map((value) => (value > cut ? value ** power : 0));
  return multiplyTransposed(scaleColumns(multiply(vectors, eigen.vectors), powers), eigen.vectors);
}

export interface Complement {
  /** Each row of `vectors` times (I - H)^power, in the Moore-Penrose sense. */
  times(vectors: Matrix, power: number): Matrix;
  /** As columns; undefined when I - H is regular. */
  nullSpace(): Matrix | undefined;
}

/** The first `terms` terms of the binomial series for `vectors` times (I - H)^power. */
function binomialSeries(vectors: Matrix, h: Matrix, power: number, terms: number): Matrix {
  const { rows, cols, data } = vectors;
  return withKernels((kernels, heap) => {
    const [factor, total] = [heap.put(h.data), heap.put(data)];
    let [term, next] = [heap.put(data), heap.reserve(data.length)];
    for (let k = 1, coefficient = 1; k < terms; k++, [term, next] = [next, term]) {
      kernels.clear(next, data.length);
      kernels.addRowProducts(next, rows, cols, cols, term, factor, false);
      kernels.addScaled(total, (coefficient *= (k - 1 - power) / k), next, data.length);
    }
    return matrix(rows, cols, heap.read(total, data.length));
  });
}

/** Powers of I - H. Where H is small, as in a cluster among many, a series is cheaper than a decomposition. */
export function complementOf(h: Matrix): Complement {
  const size = norm(h.data);
  const terms = size < 0.5 ? Math.ceil(Math.log(1e-16) / Math.log(size)) : Infinity;
  let eigen: Eigen | undefined;
  const decomposed = (): Eigen => (eigen ??= symmetricEigen(subtract(identity(h.rows), h)));
  return {
    times: (vectors, power) =>
      terms * vectors.rows < 20 * h.rows
        ? binomialSeries(vectors, h, power, terms)
        : timesPower(vectors, decomposed(), power),
    nullSpace() {
      if (size < 0.5) return undefined;
      const { values, vectors } = decomposed();
      const zeros = [...values.keys()].filter((place) => values[place] <= ZERO_EIGENVALUE);
      return zeros.length ? submatrix(vectors, undefined, zeros) : undefined;
    },
  };
}

function tridiagonal(main: readonly number[], off: readonly number[]): Matrix {
  const size = main.length;
  const t = matrix(size, size);
  for (let i = 0; i < size; i++) {
    t.data[i * size + i] = main[i];
    if (i > 0) t.data[i * size + i - 1] = t.data[(i - 1) * size + i] = off[i - 1];
  }
  return t;
}

/**
 * B^(+1/2) b for a positive semi-definite B known only by its products, by the Lanczos process. It is computed as
 * B^(-3/2) (B b), which keeps the null space out of the iteration.
 */
export function lanczosInverseRoot(
  apply: (vector: Float64Array) => Float64Array,
  b: Float64Array,
  cut: number,
): Float64Array {
  const basis: Float64Array[] = [];
  const [main, off]: number[][] = [[], []];
  let next = apply(b);
  const start = norm(next);
  if (start === 0) return next;
  let previous: Float64Array = new Float64Array();
  for (let length = start, checkAt = 4; ;) {
    for (let i = 0; i < next.length; i++) next[i] /= length;
    basis.push(next);
    next = apply(next);
    main.push(dot(next, basis.at(-1)!));
    for (const earlier of [...basis.slice(-2), ...basis]) addScaledInPlace(next, -dot(next, earlier), earlier);
    off.push((length = norm(next)));
    const exhausted = basis.length === b.length || length <= 1e-13 * main[0];
    if (!exhausted && basis.length < checkAt) continue;
    if (basis.length > MOST_STEPS) throw tooCostly('the weights vary too much inside a large cluster');
    const t = tridiagonal(main, off);
    const first = matrix(1, t.rows);
    first.data[0] = start;
    const solution = rowOf(timesPower(first, symmetricEigen(t), -1.5, cut), 0);
    const change = solution.map((value, i) => value - (previous[i] ?? 0));
    if (exhausted || quadraticForm(t, change) <= 1e-20 * quadraticForm(t, solution)) {
      return combineColumns(basis, solution);
    }
    [previous, checkAt] = [solution, Math.ceil(1.25 * checkAt) + 1];
  }
}
