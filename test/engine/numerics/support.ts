import { Matrix as Plain } from 'ml-matrix';
import { identity, type Matrix, matrix, toRows } from '../../../engine/numerics/matrix';
import { gram } from '../../../engine/numerics/products';
import { Random } from '../../../engine/numerics/random';
import { expectClose } from '../../support/expect-close';

export const noise = (rows: number, cols: number, seed = 1) =>
  matrix(rows, cols, Random.seeded(seed + 1000 * rows + cols).normals(rows * cols));

export const plain = (a: Matrix) => new Plain(toRows(a));

export function expectSame(got: Matrix, want: Matrix | Plain, tolerance = 1e-11) {
  expectClose([got.rows, got.cols], [want.rows, want instanceof Plain ? want.columns : want.cols]);
  expectClose(got.data, want instanceof Plain ? want.to1DArray() : want.data, tolerance);
}

export const expectOrthonormal = (q: Matrix, tolerance = 1e-11) => expectSame(gram(q), identity(q.cols), tolerance);
