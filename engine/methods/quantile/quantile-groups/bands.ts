import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import { criticalValue, normalDensity, normalQuantile } from '../../../numerics/distributions';
import { type Matrix, rowOf, scale } from '../../../numerics/matrix';
import { gram, multiplyVector, quadraticForm, sandwich } from '../../../numerics/products';
import { type QuantileFit, quantileRegression } from '../../../numerics/quantile-regression';
import { difference, quantileOfSorted, sorted, standardDeviation } from '../../../numerics/vector';
import { designOf, rowsOf, type Stack } from './stack';

export interface Curve extends Pick<QuantileFit, 'coefficients' | 'loss' | 'converged'> {
  readonly members: readonly number[];
  readonly rows: number;
  /** Absent when the densities cannot be estimated. */
  readonly covariance?: Matrix;
  /** Rows at which the curves of the neighbouring quantiles cross. */
  readonly crossings: number;
}

/** Hall and Sheather's bandwidth, in quantiles. */
function bandwidth(tau: number, rows: number): number {
  const z = normalQuantile(tau);
  let width = Math.cbrt((1.5 * (normalQuantile(0.975) * normalDensity(z)) ** 2) / (2 * z * z + 1) / rows);
  while (tau - width < 0 || tau + width > 1) width /= 2;
  return width;
}

/** Powell's kernel estimate of each row's density at its quantile. */
function kernelDensities({ residuals, loss }: QuantileFit, tau: number, width: number): Float64Array | undefined {
  const ascending = sorted(residuals);
  const quartileRange = quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25);
  const spread = Math.min(standardDeviation(residuals), quartileRange / 1.34);
  if (!(spread > (1e-9 * loss) / residuals.length)) return undefined;
  const window = (normalQuantile(tau + width) - normalQuantile(tau - width)) * spread;
  return residuals.map((residual) => normalDensity(residual / window) / window);
}

/** Hendricks and Koenker's estimate, from the fits at two neighbouring quantiles. */
function differenceDensities(
  design: Matrix,
  y: Float64Array,
  fit: QuantileFit,
  tau: number,
  width: number,
): Float64Array {
  const [below, above] = [tau - width, tau + width].map((near) =>
    quantileRegression(design, y, near, { basis: fit.basis }),
  );
  const rise = difference(above.coefficients, below.coefficients);
  return multiplyVector(design, rise).map((gap) => Math.max(0, (2 * width) / (gap - 1.49e-8)));
}

/** The refit of one group, with the covariance of Theorem 1. */
export function fitCurve(stack: Stack, members: readonly number[], tau: number, se: 'ker' | 'nid'): Curve {
  const [design, y] = [designOf(stack, members), rowsOf(stack, members, stack.y)];
  const fit = quantileRegression(design, y, tau);
  const width = bandwidth(tau, y.length);
  const densities = se === 'ker' ? kernelDensities(fit, tau, width) : differenceDensities(design, y, fit, tau, width);
  const factor = densities && y.length > design.cols ? cholesky(gram(design, densities)) : undefined;
  return {
    members,
    rows: y.length,
    coefficients: fit.coefficients,
    loss: fit.loss,
    converged: fit.converged,
    covariance: factor && scale(sandwich(choleskyInverse(factor), gram(design)), tau * (1 - tau)),
    crossings: se === 'nid' ? densities!.filter((density) => density === 0).length : 0,
  };
}

export type CurvePoint = { estimate: number; se?: number; lower?: number; upper?: number };

/** The curve and its pointwise band at each row of `basis`. */
export function traceCurve({ coefficients, covariance }: Curve, basis: Matrix, level: number): CurvePoint[] {
  const critical = criticalValue(level);
  return Array.from(multiplyVector(basis, coefficients), (estimate, j) => {
    if (!covariance) return { estimate };
    const se = Math.sqrt(Math.max(0, quadraticForm(covariance, rowOf(basis, j))));
    return { estimate, se, lower: estimate - critical * se, upper: estimate + critical * se };
  });
}
