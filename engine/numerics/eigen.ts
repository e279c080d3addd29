import { EigenvalueDecomposition } from 'ml-matrix';
import { fromRows, matrix, scaleColumns, submatrix, symmetrized, toRows, type Matrix } from './matrix';
import { multiplyTransposed } from './products';
import { gather, range } from './vector';

export interface Eigen {
  /** Descending. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: Matrix;
}

/** The `count` largest eigenvalues of a symmetric matrix and their vectors; asking for few is cheaper. */
export function symmetricEigen(a: Matrix, count = a.rows): Eigen {
  if (a.rows === 0) return { values: new Float64Array(0), vectors: matrix(0, 0) };
  const found = new EigenvalueDecomposition(toRows(a), { assumeSymmetric: true });
  const order = range(a.rows).reverse().slice(0, count);
  const vectors = submatrix(fromRows(found.eigenvectorMatrix.to2DArray()), undefined, order);
  return { values: gather(found.realEigenvalues, order), vectors };
}

/** All eigenvalues, descending. */
export const symmetricEigenvalues = (a: Matrix): Float64Array => symmetricEigen(a).values;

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
