import { describe, expect, it } from 'vitest';
import { withKernels } from '../../../engine/numerics/kernels/runtime';
import { matrix, scaleRows, toColumns, transpose } from '../../../engine/numerics/matrix';
import * as products from '../../../engine/numerics/products';
import { expectClose } from '../../support/expect-close';
import { expectSame, noise, plain } from './support';

describe.each([
  [1, 1, 1],
  [3, 5, 2],
  [4, 8, 4],
  [9, 300, 1],
  [67, 259, 13],
  [6, 7, 262],
  [3, 9001, 5],
  [9001, 6, 3],
])('products of %i x %i and %i columns', (m, inner, n) => {
  const [a, b] = [noise(m, inner), noise(inner, n, 2)];
  const weights = noise(inner, 1, 3).data;

  it('agree with ml-matrix in every transposition', () => {
    const want = plain(a).mmul(plain(b));
    expectSame(products.multiply(a, b), want);
    expectSame(products.crossProduct(transpose(a), b), want);
    expectSame(products.multiplyTransposed(a, transpose(b)), want);
    expectClose(products.multiplyVector(a, toColumns(b)[0]), want.getColumn(0));
    expectClose(products.crossVector(transpose(a), Array.from(toColumns(b)[0])), want.getColumn(0));
    expectClose(products.combineColumns(toColumns(a), toColumns(b)[0]), want.getColumn(0));
  });

  it('take weights, and give exactly symmetric Gram matrices', () => {
    const weighted = plain(scaleRows(b, weights));
    expectSame(products.crossProduct(transpose(a), b, weights), plain(a).mmul(weighted));
    expectSame(products.crossOfColumns(toColumns(transpose(a)), toColumns(b), weights), plain(a).mmul(weighted));
    for (const got of [products.gram(b, weights), products.gramOfColumns(toColumns(b), weights)]) {
      expectSame(got, plain(b).transpose().mmul(weighted));
      expectSame(got, transpose(got), 0);
    }
    expectSame(products.rowGram(transpose(b)), plain(b).transpose().mmul(plain(b)));
  });
});

it('multiplies empty matrices, and refuses those that do not conform', () => {
  expectSame(products.multiply(matrix(3, 0), matrix(0, 2)), matrix(3, 2));
  expectSame(products.gram(matrix(0, 2)), matrix(2, 2));
  expectSame(products.gramOfColumns([]), matrix(0, 0));
  expect(() => products.multiply(matrix(2, 3), matrix(2, 3))).toThrow(RangeError);
});

it('streams long columns through a small working memory', () => {
  const column = new Float64Array(4_000_000).fill(0.5);
  withKernels((_, heap) => {
    const before = heap.bytes;
    expect(products.gramOfColumns([column, column], column).data[1]).toBe(500_000);
    expect(products.gram(matrix(2_000_000, 2, column)).data[1]).toBe(500_000);
    expect(heap.bytes).toBeLessThanOrEqual(Math.max(before, 2 ** 21));
  });
});

it('refuses more memory than there is, and carries on', () => {
  expect(() => withKernels((_, heap) => heap.reserve(2 ** 30))).toThrow(/working memory/);
  expect(products.gram(matrix(1, 1, Float64Array.of(3))).data[0]).toBe(9);
});
