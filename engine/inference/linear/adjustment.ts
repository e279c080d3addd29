import type { Matrix } from '../../numerics/matrix';
import type { Grouping } from '../../panel/absorb';

// Starred quantities are whitened: U* = W^(1/2) U and e* = W^(1/2) e. Sigma is the working covariance of e*.

/** The covariance that CR2 is exactly unbiased for (Pustejovsky and Tipton 2018, equations 7 and 8). */
export type WorkingModel =
  | { readonly kind: 'identity' | 'inverseWeights' }
  /** Errors share an intercept in each group, with `ratio` times their own variance. The fit is to whitened data. */
  | { readonly kind: 'randomIntercepts'; readonly groups: Grouping; readonly ratio: number };

/** What one cluster adds to the distribution of the CR2 variance. Row s belongs to contrast s, with adjusted column a*. */
export interface Loadings {
  /** U*' a* on the cluster's columns, followed by U*' Sigma a* where Sigma is not the identity. */
  readonly shared: Matrix;
  /** a*' Sigma a* is `ownScale` times the products of these rows. */
  readonly own: Matrix;
  readonly ownScale: number;
}

/** The CR2 adjustment of one cluster, or of all that have its design. */
export interface Adjustment {
  readonly columns: Int32Array;
  /** About how many numbers it holds. */
  readonly numbers: number;
  /** `directions` has a row for each contrast, on the cluster's columns. */
  load(directions: Matrix): Loadings;
}

/** `score` is U_g' W_g A_g e_g on the cluster's columns. */
export type Adjuster = (cluster: number) => { readonly adjustment: Adjustment; readonly score: Float64Array };

/** Two matrices side by side. */
export function beside(left: Matrix, right: Matrix): Matrix {
  const cols = left.cols + right.cols;
  const data = new Float64Array(left.rows * cols);
  for (let i = 0; i < left.rows; i++) {
    data.set(left.data.subarray(i * left.cols, (i + 1) * left.cols), i * cols);
    data.set(right.data.subarray(i * right.cols, (i + 1) * right.cols), i * cols + left.cols);
  }
  return { rows: left.rows, cols, data };
}

/** One matrix on top of another. */
export function above(top: Matrix, bottom: Matrix): Matrix {
  const data = new Float64Array(top.data.length + bottom.data.length);
  data.set(top.data);
  data.set(bottom.data, top.data.length);
  return { rows: top.rows + bottom.rows, cols: top.cols, data };
}
