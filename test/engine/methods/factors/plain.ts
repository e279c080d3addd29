import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Result } from '../../../../engine';

/** The matrix with each singular value replaced. */
export function mapSingular(a: Matrix, f: (value: number, place: number) => number) {
  const svd = new SingularValueDecomposition(a, { autoTranspose: true });
  const values = svd.diagonal.slice(0, svd.leftSingularVectors.columns).map(f);
  return svd.leftSingularVectors.mmul(Matrix.diag(values)).mmul(svd.rightSingularVectors.transpose());
}

export const truncate = (a: Matrix, rank: number) => mapSingular(a, (value, k) => (k < rank ? value : 0));

export const soften = (a: Matrix, by: number) => mapSingular(a, (value) => Math.max(0, value - by));

export const build = (rows: number, cols: number, valueAt: (i: number, j: number) => number) =>
  new Matrix(Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => valueAt(i, j))));

export const field = (result: Result, table: string, name: string) =>
  result.tables[table]!.map((row) => Number(row[name]));
