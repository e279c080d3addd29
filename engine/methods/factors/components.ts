import { type Matrix, matrix, scaleColumns } from '../../numerics/matrix';
import type { Svd } from '../../numerics/svd';

// Panels are series by periods, with NaN in the missing cells.

/** Zeros in the missing cells, and the rest divided by `share`. */
export function zeroFilled({ rows, cols, data }: Matrix, share = 1): Matrix {
  const z = new Float64Array(data.length);
  for (let i = 0; i < z.length; i++) if (!Number.isNaN(data[i])) z[i] = data[i] / share;
  return matrix(rows, cols, z);
}

export interface FactorModel {
  /** Periods x r, with F'F / T = I. */
  readonly factors: Matrix;
  /** Series x r; each column has a positive sum. */
  readonly loadings: Matrix;
  /** The diagonal of Λ'Λ / N. */
  readonly eigenvalues: Float64Array;
}

export function normalize({ u, values, v }: Svd): FactorModel {
  const root = Math.sqrt(v.rows);
  const sums = new Float64Array(values.length);
  for (let i = 0; i < u.data.length; i++) sums[i % sums.length] += u.data[i];
  const stretch = sums.map((total) => (total < 0 ? -root : root));
  const sizes = values.map((value, k) => value / stretch[k]);
  const eigenvalues = values.map((value) => value ** 2 / (u.rows * v.rows));
  return { factors: scaleColumns(v, stretch), loadings: scaleColumns(u, sizes), eigenvalues };
}
