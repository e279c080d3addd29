import { EigenvalueDecomposition, type Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { thresholdedProduct } from '../../../../engine/methods/factors/factor-em/thresholding';
import { matrix } from '../../../../engine/numerics/matrix';
import { Random } from '../../../../engine/numerics/random';
import { mean } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { build } from './plain';

const ours = (plain: Matrix) => matrix(plain.rows, plain.columns, Float64Array.from(plain.to1DArray()));

/** Section 2.4 as written: the whole covariance matrix, and its eigenvalues. */
function plainCovariance(residuals: Matrix, threshold: number) {
  const { rows: n, columns: periods } = residuals;
  const series = residuals.to2DArray();
  const rate = Math.max(1 / n, Math.log(periods) / periods);
  const covariance = build(n, n, (i, j) => {
    const products = series[i].map((value, t) => value * series[j][t]);
    const sample = mean(products);
    const cut = i === j ? 0 : threshold * Math.sqrt(rate * mean(products.map((value) => (value - sample) ** 2)));
    return Math.sign(sample) * Math.max(0, Math.abs(sample) - cut);
  });
  const { realEigenvalues } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  return { covariance, isDefinite: Math.min(...realEigenvalues) > 0 };
}

it.each([
  [40, 12],
  [150, 20],
  [270, 60],
])('thresholds %i series over %i periods as the whole matrix would', (n, periods) => {
  const random = Random.seeded(n);
  const shared = build(Math.ceil(n / 5), periods, () => random.normal());
  const residuals = build(n, periods, (i, t) => (1 + (i % 7)) * (random.normal() + shared.get(Math.floor(i / 5), t)));
  const by = build(n, 2, () => random.normal());
  const { product, threshold } = thresholdedProduct(ours(residuals), 0.05, ours(by));
  const { covariance, isDefinite } = plainCovariance(residuals, threshold);
  expect([plainCovariance(residuals, threshold - 0.05).isDefinite, isDefinite]).toEqual([false, true]);
  expectClose(product.data, covariance.mmul(by).to1DArray(), 1e-9);
});
