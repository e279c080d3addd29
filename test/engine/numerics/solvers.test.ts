import * as ml from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import * as chol from '../../../engine/numerics/cholesky';
import { inverse, solve } from '../../../engine/numerics/lu';
import {
  fromColumns,
  fromRows,
  scaleColumns,
  scaleRows,
  submatrix,
  toColumns,
  toRows,
} from '../../../engine/numerics/matrix';
import { combineColumns, gram, multiply, rowGram } from '../../../engine/numerics/products';
import { leastSquares, qr } from '../../../engine/numerics/qr';
import { regressRows } from '../../../engine/numerics/row-regression';
import { expectClose } from '../../support/expect-close';
import { expectOrthonormal, expectSame, noise, plain } from './support';

describe.each([1, 2, 7, 33, 70])('solvers of order %i', (n) => {
  const x = noise(2 * n + 3, n);
  const [a, b] = [gram(x), noise(n, 3)];

  it('Cholesky agrees with ml-matrix', () => {
    const factor = chol.cholesky(a)!;
    const want = ml.solve(plain(a), plain(b));
    expectSame(factor.lower, new ml.CholeskyDecomposition(plain(a)).lowerTriangularMatrix);
    expectSame(chol.choleskySolveMatrix(factor, b), want);
    expectClose(chol.choleskySolve(factor, toColumns(b)[1]), want.getColumn(1));
    expectSame(chol.choleskyInverse(factor), ml.inverse(plain(a)));
    expectClose(chol.logDeterminant(factor), Math.log(ml.determinant(plain(a))));
  });

  it('LU agrees with ml-matrix', () => expectSame(inverse(noise(n, n))!, ml.inverse(plain(noise(n, n))), 1e-9));

  it('QR is orthonormal and gives the matrix back', () => {
    const { q, r } = qr(x);
    expectOrthonormal(q);
    expectSame(multiply(q, r), x);
  });
});

describe('collinear columns in wildly different units', () => {
  const free = toColumns(noise(20_000, 4));
  const columns = [free[0], new Float64Array(20_000), free[1], combineColumns(free.slice(0, 2), [2, -3]), free[2]];
  const units = [1e9, 1, 1e-9, 1e4, 1e-6];
  const x = scaleColumns(fromColumns(columns), units);

  it('are found by each factorisation', () => {
    expect(chol.orderedCholesky(gram(x))).toMatchObject({ kept: [0, 2, 4], dropped: [1, 3] });
    expect(qr(x).dropped).toEqual([1, 3]);
    expect(chol.cholesky(gram(x))).toBeUndefined();
    expect(chol.pivotedCholesky(gram(x)).rank).toBe(3);
    const even = gram(fromColumns(columns));
    expectSame(rowGram(chol.pivotedCholesky(even).root), even, 1e-9);
  });

  it('are left out of least squares, which streams its rows', () => {
    const fit = leastSquares(x, free[3]);
    const kept = submatrix(fromColumns(columns), undefined, fit.kept);
    const want = ml.solve(plain(kept), ml.Matrix.columnVector(Array.from(free[3])));
    expect(fit.dropped).toEqual([1, 3]);
    expectClose(
      fit.kept.map((j) => fit.coefficients[j] * units[j]),
      want.getColumn(0),
      1e-12,
    );
    expectClose(fit.residuals, plain(kept).mmul(want).neg().addColumnVector(Array.from(free[3])).getColumn(0));
  });
});

it('says when there is no solution', () => {
  const square = (...entries: number[]) => fromRows([entries.slice(0, 2), entries.slice(2)]);
  expect(chol.cholesky(square(1, 2, 2, 1))).toBeUndefined();
  expect(chol.cholesky(square(1, NaN, NaN, 1))).toBeUndefined();
  expect(solve(square(0.1, 0.3, 0.2, 0.6), [1, 1])).toBeUndefined();
  expectClose(solve(square(0, 1e-20, 1e20, 1e20), [1e-20, 3e20])!, [2, 1]);
});

it('regresses each row on its observed cells, with a ridge', () => {
  const [x, basis, ridges] = [noise(4, 12), noise(12, 3), [0.5, 0, 2]];
  x.data.fill(NaN, 12, 14).fill(NaN, 24, 33).fill(NaN, 36);
  const want = toRows(x).map((row) => {
    const seen = plain(
      scaleRows(
        basis,
        row.map((value) => Number(!Number.isNaN(value))),
      ),
    ).transpose();
    const right = seen.mmul(ml.Matrix.columnVector(row.map((value) => value || 0)));
    return ml
      .solve(seen.mmul(plain(basis)).add(ml.Matrix.diag(ridges)).add(ml.Matrix.eye(3).mul(1e-30)), right)
      .to1DArray();
  });
  expectSame(regressRows(x, basis, ridges), fromRows(want));
});
