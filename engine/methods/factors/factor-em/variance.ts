import { add, type Matrix, matrix, scale, scaleColumns, transpose } from '../../../numerics/matrix';
import { crossProduct, multiply } from '../../../numerics/products';
import { range } from '../../../numerics/vector';
import type { FactorModel } from '../components';
import type { Options } from './options';
import { thresholdedProduct } from './thresholding';

// Section 2.4 and Theorems 2.2 and 2.4 of Jin, Miao and Su (2021).

/** Each row holds the r x r covariance matrix of one period's factors, or of one series' loadings. */
export interface Variances {
  readonly factors: Matrix;
  readonly loadings: Matrix;
  readonly thresholdUsed?: number;
}

export interface Fitted extends FactorModel {
  readonly common: Matrix;
  /** Zero in the missing cells. */
  readonly residuals: Matrix;
  readonly share: number;
  readonly iterations: number;
}

/** Each cell times the one `lag` periods before it. */
function laggedProducts({ rows, cols, data }: Matrix, lag = 0): Matrix {
  const products = new Float64Array(data.length);
  for (let i = 0; i < rows; i++) {
    for (let cell = i * cols + lag; cell < (i + 1) * cols; cell++) products[cell] = data[cell] * data[cell - lag];
  }
  return matrix(rows, cols, products);
}

/** Row t holds the symmetric part of b_t b_(t - lag)'. */
function outerProducts({ rows, cols: r, data }: Matrix, lag = 0): Matrix {
  const products = new Float64Array(rows * r * r);
  for (let t = lag; t < rows; t++) {
    const now = t * r;
    const then = now - lag * r;
    for (let j = 0; j < r; j++) {
      for (let k = 0; k < r; k++) {
        products[(now + j) * r + k] = (data[now + j] * data[then + k] + data[now + k] * data[then + j]) / 2;
      }
    }
  }
  return matrix(rows, r * r, products);
}

export function variances(fit: Fitted, { se, threshold, lags }: Pick<Options, 'se' | 'threshold' | 'lags'>): Variances {
  const { factors, residuals, common, share } = fit;
  const { rows: units, cols: periods } = residuals;
  const rank = factors.cols;
  // Λ D⁻¹ / (N q), so that its weighted squares are the factors' variance.
  const influence = scaleColumns(
    fit.loadings,
    fit.eigenvalues.map((value) => 1 / (value * units * share)),
  );
  const robust = se === 'robust' && rank > 0 ? thresholdedProduct(residuals, threshold, influence) : undefined;
  let ofFactors: Matrix;
  if (robust) {
    const shared = crossProduct(influence, robust.product).data;
    ofFactors = matrix(periods, rank * rank);
    for (let t = 0; t < periods; t++) ofFactors.data.set(shared, t * rank * rank);
  } else ofFactors = crossProduct(laggedProducts(residuals), outerProducts(influence));

  let ofLoadings = matrix(units, rank * rank);
  for (const lag of range(Math.min(lags, periods - 1) + 1)) {
    const weight = lag === 0 ? 1 : 2 * (1 - lag / (lags + 1));
    ofLoadings = add(ofLoadings, multiply(laggedProducts(residuals, lag), outerProducts(factors, lag)), weight);
  }
  if (fit.iterations === 0 && share < 1) {
    const signal = scale(laggedProducts(common), (1 - share) * share);
    ofFactors = add(ofFactors, multiply(transpose(signal), outerProducts(influence)));
    ofLoadings = add(ofLoadings, multiply(signal, outerProducts(factors)));
  }
  return { factors: ofFactors, loadings: scale(ofLoadings, (periods * share) ** -2), thresholdUsed: robust?.threshold };
}

/** The variance of the common component of series i in period t. */
export function commonVariance({ factors, loadings }: FactorModel, of: Variances, i: number, t: number): number {
  const r = factors.cols;
  let total = 0;
  for (let j = 0; j < r; j++) {
    for (let k = 0; k < r; k++) {
      total += loadings.data[i * r + j] * loadings.data[i * r + k] * of.factors.data[(t * r + j) * r + k];
      total += factors.data[t * r + j] * factors.data[t * r + k] * of.loadings.data[(i * r + j) * r + k];
    }
  }
  return total;
}
