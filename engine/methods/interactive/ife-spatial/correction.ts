import { spectralMap, symmetricEigen } from '../../../numerics/eigen';
import { type Matrix, rowOf, scaleColumns, scaleRows, subtract, tabulateMatrix } from '../../../numerics/matrix';
import { crossProduct, gram, gramOfColumns, multiply, multiplyTransposed } from '../../../numerics/products';
import { crossOfColumns, multiplyVector, sandwich } from '../../../numerics/products';
import { dot, range, tabulate } from '../../../numerics/vector';
import { cellsOf, sideBySide, times } from '../grid';
import type { PrincipalFit } from '../principal-fit';
import { invertInformation } from '../projection';
import { pairProducts, type Pairs } from './pairs';

// With Γ ≈ U S V', the paper's F is √T V and its Λ is U S / √T, and every power of N and T cancels.

export interface Design {
  readonly names: readonly string[];
  readonly x: readonly Matrix[];
  /** The regressors' sums of squares. */
  readonly sizes: readonly number[];
  readonly serialBandwidth: number;
}

export interface Projected {
  readonly fit: PrincipalFit;
  /** Z = M_Λ X M_F */
  readonly z: readonly Matrix[];
  /** M_Λ X V S⁻¹, whose row i times row k of U is w_i λ_k / N. */
  readonly w: readonly Matrix[];
  /** (Σ Z Z')⁻¹ */
  readonly bread: Matrix;
}

export function project({ x, names, sizes }: Design, fit: PrincipalFit): Projected {
  const { u, values, v } = fit.components;
  const parts = x.map((one) => {
    const onLoadings = crossProduct(one, u);
    const onFactors = subtract(multiply(one, v), multiply(u, crossProduct(onLoadings, v)));
    const z = subtract(one, multiplyTransposed(sideBySide(u, onFactors), sideBySide(onLoadings, v)));
    return {
      z,
      w: scaleColumns(
        onFactors,
        values.map((value) => 1 / value),
      ),
    };
  });
  const z = parts.map((part) => part.z);
  return { fit, z, w: parts.map(({ w }) => w), bread: invertInformation(gramOfColumns(cellsOf(z)), names, sizes) };
}

const bartlettBand = (periods: number, lags: number): Matrix =>
  tabulateMatrix(periods, periods, (t, s) => Math.max(0, 1 - Math.abs(t - s) / (lags + 1)));

/** The sum behind C, the bias from serial correlation (the Remark of Section 4). */
function serialSums(
  { x, serialBandwidth }: Design,
  { components: { u, values, v }, residuals }: PrincipalFit,
): Float64Array {
  if (serialBandwidth === 0) return new Float64Array(x.length);
  const spread = multiply(times(gram(residuals), bartlettBand(v.rows, serialBandwidth)), v);
  const offFactors = scaleColumns(
    subtract(spread, multiply(v, crossProduct(v, spread))),
    values.map((value) => 1 / value),
  );
  return tabulate(x.length, (k) => dot(crossProduct(x[k], u).data, offFactors.data));
}

/** β† − β̂ (eqs 3.3 and 3.4) under each set of pair weights. */
export function corrections(
  design: Design,
  { fit, w, bread }: Projected,
  pairs: Pairs,
  weightings: readonly Float64Array[],
): Float64Array[] {
  const { residuals, components } = fit;
  const covariances = pairProducts(pairs, residuals, residuals);
  for (let pair = 0; pair < covariances.length; pair++)
    if (pairs.first[pair] !== pairs.second[pair]) covariances[pair] /= 2;
  const sums = crossOfColumns(
    weightings,
    w.map((one) => pairProducts(pairs, one, components.u)),
    covariances,
  );
  const serial = serialSums(design, fit);
  return range(sums.rows).map((place) =>
    multiplyVector(
      bread,
      rowOf(sums, place).map((total, k) => total + serial[k]),
    ),
  );
}

export interface Variance {
  readonly covariance: Matrix;
  /** The negative eigenvalues of Ω that were set to zero (Section 5). */
  readonly clipped: number;
}

/** Eq. 3.11 under each set of pair weights. */
export function spatialVariances(
  { serialBandwidth }: Design,
  { fit, z, bread }: Projected,
  pairs: Pairs,
  weightings: readonly Float64Array[],
): Variance[] {
  const scores = z.map((one) => times(one, fit.residuals));
  const band = serialBandwidth > 0 && bartlettBand(fit.residuals.cols, serialBandwidth);
  const smoothed = band ? scores.map((score) => multiply(score, band)) : scores;
  const sums = scores.map((score, j) =>
    smoothed.slice(0, j + 1).map((other) => crossOfColumns(weightings, [pairProducts(pairs, score, other)]).data),
  );
  return weightings.map((_, place) => {
    const meat = tabulateMatrix(z.length, z.length, (j, k) => sums[Math.max(j, k)][Math.min(j, k)][place]);
    const eigen = symmetricEigen(meat);
    const clipped = eigen.values.filter((value) => value < 0).length;
    return { covariance: sandwich(bread, clipped ? spectralMap(eigen, (value) => Math.max(value, 0)) : meat), clipped };
  });
}

/** Eq. 3.9: each unit has its own error variance, and none is correlated with another. */
export function unitVariance({ fit: { residuals }, z, bread }: Projected): Variance {
  const deviations = tabulate(residuals.rows, (i) =>
    Math.sqrt(dot(rowOf(residuals, i), rowOf(residuals, i)) / residuals.cols),
  );
  return {
    covariance: sandwich(bread, gramOfColumns(cellsOf(z.map((one) => scaleRows(one, deviations))))),
    clipped: 0,
  };
}

/** The candidates to try. Absent weightings mean no correction, or the variance of eq. 3.9. */
export interface Candidates {
  readonly pairs: Pairs;
  readonly bias?: readonly Float64Array[];
  readonly variance?: readonly Float64Array[];
}

export const shiftsFor = (design: Design, projected: Projected, { pairs, bias }: Candidates): Float64Array[] =>
  bias ? corrections(design, projected, pairs, bias) : [new Float64Array(design.x.length)];

export const variancesFor = (design: Design, projected: Projected, { pairs, variance }: Candidates): Variance[] =>
  variance ? spatialVariances(design, projected, pairs, variance) : [unitVariance(projected)];
