import * as ml from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import * as eigen from '../../../engine/numerics/eigen';
import * as dense from '../../../engine/numerics/matrix';
import { gram, multiply } from '../../../engine/numerics/products';
import { qr } from '../../../engine/numerics/qr';
import {
  leadingTriplets,
  pseudoInverse,
  recompose,
  svd,
  thresholdSingularValues,
  truncatedSvd,
} from '../../../engine/numerics/svd';
import { tabulate } from '../../../engine/numerics/vector';
import { expectClose } from '../../support/expect-close';
import { expectOrthonormal, expectSame, noise, plain } from './support';

const withSpectrum = (rows: number, cols: number, values: Float64Array) => ({
  u: qr(noise(rows, values.length, 4)).q,
  values,
  v: qr(noise(cols, values.length, 5)).q,
});

const awkward = {
  'one entry': noise(1, 1),
  zero: dense.matrix(5, 3),
  identity: dense.identity(9),
  ones: dense.tabulateMatrix(12, 12, () => 1),
  tall: noise(61, 17),
  wide: noise(10, 35),
  'rank three': multiply(noise(40, 3), noise(3, 26)),
  'zero rows': dense.tabulateMatrix(9, 7, (i, j) => (i < 2 ? Math.sin(i + j * j) : 0)),
  graded: dense.scaleColumns(
    noise(30, 12),
    tabulate(12, (j) => 10 ** -j),
  ),
  Hilbert: dense.tabulateMatrix(20, 20, (i, j) => 1 / (i + j + 1)),
};

describe.each(Object.entries(awkward))('the %s matrix', (_, a) => {
  it.each([1, 1e-120, 1e120])('has the eigenvalues of ml-matrix at scale %d', (unit) => {
    const found = eigen.symmetricEigen(dense.scale(gram(a), unit));
    const want = new ml.EigenvalueDecomposition(plain(gram(a)), { assumeSymmetric: true }).realEigenvalues.reverse();
    expectClose(
      found.values.map((value) => value / unit),
      want,
      1e-11,
    );
    expectOrthonormal(found.vectors);
    expectSame(
      eigen.spectralMap(found, (value) => value / unit),
      gram(a),
    );
  });

  it('has the singular values of ml-matrix', () => {
    const found = svd(a);
    const tall = a.rows < a.cols ? dense.transpose(a) : a;
    expectClose(found.values, new ml.SingularValueDecomposition(plain(tall)).diagonal, 1e-13);
    expectOrthonormal(found.u);
    expectOrthonormal(found.v);
    expectSame(recompose(found), a, 1e-13);
    expectOrthonormal(truncatedSvd(a, 4).u, 1e-9);
  });
});

describe.each([
  [40, 25],
  [25, 40],
  [211, 190],
  [180, 203],
])('leading triplets of a %i x %i matrix', (rows, cols) => {
  const tail = (j: number) => 1 / (1 + 0.1 * j);
  const spectra = {
    decaying: (j: number) => (j < 4 ? 9 - 2 * j : tail(j)),
    repeated: (j: number) => [3, 3, 3, 2.1][j] ?? tail(j),
    'low rank': (j: number) => [9, 5, 4, 3][j] ?? 0,
    'badly scaled': (j: number) => [1e7, 5, 4, 3][j] ?? tail(j),
  };

  it.each(Object.entries(spectra))('are right for a %s spectrum, from any start', (name, valueAt) => {
    const truth = withSpectrum(rows, cols, tabulate(Math.min(rows, cols), valueAt));
    const a = recompose(truth);
    const mapped = (f: (value: number) => number) => recompose({ ...truth, values: truth.values.map(f) });
    const tolerance = name === 'badly scaled' ? 1e-7 : 1e-9;
    for (const start of [undefined, truncatedSvd(a, 2), truncatedSvd(noise(rows, cols), 4)]) {
      const kept = mapped((value) => (value > 2 ? value : 0));
      expectSame(recompose(truncatedSvd(a, 4, start)), kept, tolerance);
      const lowered = mapped((value) => Math.max(0, value - 2));
      expectSame(recompose(thresholdSingularValues(a, 2, start)), lowered, tolerance);
    }
    expect(thresholdSingularValues(a, 1e8).values).toHaveLength(0);
  });
});

it('gives leading eigenvectors alone, the same to the last bit', () => {
  const a = dense.symmetrized(noise(45, 45));
  expectSame(eigen.symmetricEigen(a, 3).vectors, dense.leadingColumns(eigen.symmetricEigen(a).vectors, 3), 0);
});

it('inverts and takes roots of singular matrices', () => {
  const a = gram(awkward['rank three']);
  const { inverse, rank } = eigen.symmetricPseudoInverse(a);
  expect(rank).toBe(3);
  expectSame(multiply(a, multiply(inverse, a)), a);
  expectSame(pseudoInverse(a), inverse);
  expectSame(gram(eigen.symmetricPower(a, 0.5)), a);
});

it('answers NaN with NaN', () => {
  const a = dense.fromDiagonal([1, NaN, 2]);
  for (const values of [eigen.symmetricEigenvalues(a), svd(a).values, truncatedSvd(a, 1).values]) {
    expect(values[0]).toBeNaN();
  }
});

it('streams a long matrix, either way round', () => {
  const a = noise(90_000, 3);
  const want = recompose(leadingTriplets(svd(a), 2));
  expectSame(recompose(truncatedSvd(a, 2)), want, 1e-9);
  expectSame(recompose(truncatedSvd(dense.transpose(a), 2)), dense.transpose(want), 1e-9);
});
