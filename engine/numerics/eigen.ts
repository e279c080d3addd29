import { withKernels } from './kernels/runtime';
import { matrix, scaleColumns, symmetrized, type Matrix } from './matrix';
import { multiplyTransposed } from './products';

export interface Eigen {
  /** Descending. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: Matrix;
}

/** All the values, and the vectors of at most `most` that exceed `floor`. A matrix that is not finite gives NaN. */
export function partialEigen({ rows: n, data }: Matrix, most: number, floor = -Infinity): Eigen {
  return withKernels((kernels, heap) => {
    const wanted = Math.min(most, n);
    const values = heap.reserve(n);
    const vectors = heap.reserve(n * wanted);
    const count = kernels.solveSymmetric(heap.put(data), n, wanted, floor, values, vectors);
    if (count >= 0) return { values: heap.read(values, n), vectors: matrix(n, count, heap.read(vectors, n * count)) };
    const unknown = (length: number): Float64Array => new Float64Array(length).fill(NaN);
    return { values: unknown(n), vectors: matrix(n, wanted, unknown(n * wanted)) };
  });
}

/** The `count` largest eigenvalues of a symmetric matrix and their vectors; asking for few is cheaper. */
export function symmetricEigen(a: Matrix, count = a.rows): Eigen {
  const { values, vectors } = partialEigen(a, count);
  return { values: count < a.rows ? values.slice(0, count) : values, vectors };
}

/** All eigenvalues, descending. */
export const symmetricEigenvalues = (a: Matrix): Float64Array => partialEigen(a, 0).values;

/** V f(values) V' */
export const spectralMap = ({ values, vectors }: Eigen, f: (value: number) => number): Matrix =>
  symmetrized(multiplyTransposed(scaleColumns(vectors, values.map(f)), vectors));

/** A^power of a positive semi-definite A. Eigenvalues under `tolerance` times the largest count as zero, and stay so. */
export function symmetricPower(a: Matrix, power: number, tolerance = 1e-12): Matrix {
  const eigen = symmetricEigen(a);
  const floor = tolerance * Math.max(eigen.values[0], 0);
  return spectralMap(eigen, (value) => (value > floor ? value ** power : 0));
}

/** The Moore-Penrose inverse of a symmetric matrix. Eigenvalues under `tolerance` times the largest count as zero. */
export function symmetricPseudoInverse(a: Matrix, tolerance = 1e-12): { inverse: Matrix; rank: number } {
  const eigen = symmetricEigen(a);
  const floor = tolerance * Math.max(eigen.values[0], -eigen.values[a.rows - 1]);
  const counts = (value: number): boolean => Math.abs(value) > floor;
  return {
    inverse: spectralMap(eigen, (value) => (counts(value) ? 1 / value : 0)),
    rank: eigen.values.filter(counts).length,
  };
}
