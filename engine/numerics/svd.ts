import { SingularValueDecomposition } from 'ml-matrix';
import { fromRows, leadingColumns, scaleColumns, toRows, transpose, type Matrix } from './matrix';
import { multiplyTransposed } from './products';

/** A = U diag(values) V', with orthonormal columns in U and V. */
export interface Svd {
  readonly u: Matrix;
  /** Descending. */
  readonly values: Float64Array;
  readonly v: Matrix;
}

/** The thin decomposition, accurate for small singular values too. */
export function svd(a: Matrix): Svd {
  if (a.rows < a.cols) {
    const { u, values, v } = svd(transpose(a));
    return { u: v, values, v: u };
  }
  const found = new SingularValueDecomposition(toRows(a));
  return {
    u: fromRows(found.leftSingularVectors.to2DArray()),
    values: Float64Array.from(found.diagonal),
    v: fromRows(found.rightSingularVectors.to2DArray()),
  };
}

const leading = ({ u, values, v }: Svd, rank: number): Svd => ({
  u: leadingColumns(u, rank),
  values: values.slice(0, rank),
  v: leadingColumns(v, rank),
});

/** U diag(values) V' */
export const recompose = ({ u, values, v }: Svd): Matrix => multiplyTransposed(scaleColumns(u, values), v);

/** The `rank` leading singular triplets. `start`, the result for a nearby matrix, only saves time. */
export const truncatedSvd = (a: Matrix, rank: number, _start?: Svd): Svd => leading(svd(a), rank);

/** Soft thresholding: the triplets above `threshold`, their values lowered by it. `start` only saves time. */
export function thresholdSingularValues(a: Matrix, threshold: number, _start?: Svd): Svd {
  const full = svd(a);
  const values = full.values.filter((value) => value > threshold).map((value) => value - threshold);
  return { ...leading(full, values.length), values };
}

/** The Moore-Penrose inverse. Singular values under `tolerance` times the largest count as zero. */
export function pseudoInverse(a: Matrix, tolerance = 1e-12): Matrix {
  const { u, values, v } = svd(a);
  return recompose({ u: v, values: values.map((value) => (value > tolerance * values[0] ? 1 / value : 0)), v: u });
}
