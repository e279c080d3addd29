import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import {
  diagonal,
  fromRows,
  type Matrix,
  matrix,
  rowOf,
  scale,
  scaleColumns,
  subtract,
  transpose,
} from '../../../numerics/matrix';
import { crossProduct, gram, multiply, multiplyTransposed, sandwich } from '../../../numerics/products';
import { lbfgs, type Objective } from '../../../numerics/quasi-newton';
import { range, robustSpread } from '../../../numerics/vector';
import type { FactorModel } from '../../factors/components';
import { normalizeProduct } from './iterate';
import type { Options } from './options';
import type { Selected } from './selection';

// Chen, Dolado and Gonzalo (2021), section 4.

export interface Smoothed extends FactorModel {
  readonly objective: number;
  readonly converged: boolean;
  readonly bandwidth: number;
  readonly varianceBandwidth: number;
  /** The robust spread of the unsmoothed residuals. */
  readonly spread: number;
  /** NaN where too few residuals are near zero. */
  readonly errors: { readonly factors: Matrix; readonly loadings: Matrix };
}

const KERNEL = 3465 / 8192;

/** The summed smoothed loss of `x - fitted` at bandwidth 1. Each fitted value is replaced by the slope in it. */
function smoothLossInPlace(x: Float64Array, fitted: Float64Array, tau: number): number {
  let total = 0;
  for (let cell = 0; cell < x.length; cell++) {
    const z = x[cell] - fitted[cell];
    const s = z * z;
    let weight = z < 0 ? tau - 1 : tau;
    let bend = 0;
    if (s < 1) {
      weight =
        tau - 0.5 + KERNEL * z * (7 + s * (-35 + s * (462 / 5 + s * (-858 / 7 + s * (715 / 9 - (221 / 11) * s)))));
      bend = KERNEL * z * (7 + s * (-105 + s * (462 + s * (-858 + s * (715 - 221 * s)))));
    }
    total += weight * z;
    fitted[cell] = -weight - bend;
  }
  return total;
}

/** L-BFGS on both blocks, each scaled so that the curvature is about the same in every coordinate. */
function minimise(
  x: Matrix,
  tau: number,
  start: FactorModel,
  h: number,
): Omit<Smoothed, 'errors' | 'spread' | 'bandwidth' | 'varianceBandwidth'> {
  const { rows: n, cols: periods } = x;
  const r = start.eigenvalues.length;
  const cells = scale(x, 1 / h).data;
  const stretch = start.eigenvalues.map((sigma) => Math.sqrt(n * sigma) / h);
  const shrink = stretch.map((value) => 1 / (value * Math.sqrt(periods)));
  const split = (point: Float64Array): [Matrix, Matrix] => [
    matrix(periods, r, point.subarray(0, periods * r)),
    matrix(n, r, point.subarray(periods * r)),
  ];
  const objective: Objective = (point, gradient) => {
    const [factors, loadings] = split(point);
    const slopes = multiplyTransposed(scaleColumns(loadings, shrink), factors);
    const total = smoothLossInPlace(cells, slopes.data, tau);
    gradient.set(scaleColumns(crossProduct(slopes, loadings), shrink).data);
    gradient.set(scaleColumns(multiply(slopes, factors), shrink).data, periods * r);
    return total;
  };
  const first = [...scaleColumns(start.factors, stretch).data, ...scale(start.loadings, Math.sqrt(periods) / h).data];
  // This keeps the unscaled gradient under 1e-6, short of data so large that rounding forbids it.
  const gradientTolerance = 5e-7 / Math.sqrt(Math.max(periods, n * Math.min(start.eigenvalues[0], 1e4)));
  const { x: point, value, converged } = lbfgs(objective, first, { gradientTolerance, maxIterations: 5000 });
  const [factors, loadings] = split(point);
  const model = normalizeProduct(scaleColumns(factors, shrink), scale(loadings, h));
  return { ...model, objective: (h * value) / cells.length, converged };
}

/** Remark 4.4: the sandwich of each row's regression on `design`, with an Epanechnikov density of its residuals. */
function standardErrors(residuals: Matrix, design: Matrix, tau: number, b: number): Matrix {
  const meat = scale(gram(design), tau * (1 - tau));
  const rows = range(residuals.rows).map((i) => {
    const densities = rowOf(residuals, i).map((u) => (0.75 * Math.max(0, 1 - (u / b) ** 2)) / b);
    const factor = cholesky(gram(design, densities), 1e-10);
    if (!factor) return new Float64Array(design.cols).fill(NaN);
    return diagonal(sandwich(choleskyInverse(factor), meat)).map(Math.sqrt);
  });
  return fromRows(rows);
}

function smooth(x: Matrix, { tau, fit }: Selected, options: Options): Smoothed {
  const residualsOf = ({ factors, loadings }: FactorModel): Matrix =>
    subtract(x, multiplyTransposed(loadings, factors));
  const spread = robustSpread(residualsOf(fit).data);
  const shorter = Math.min(x.rows, x.cols);
  const bandwidth = options.bandwidth ?? 4 * spread * shorter ** (-1 / 7);
  const varianceBandwidth = options.varianceBandwidth ?? 2.34 * spread * shorter ** (-1 / 5);
  if (Math.min(bandwidth, varianceBandwidth) <= 1e-12 * Math.sqrt(fit.eigenvalues[0])) {
    throw new InputError(
      `At quantile ${tau} most residuals are zero, so they give no bandwidth. Set "bandwidth" and "varianceBandwidth", or use fewer factors.`,
    );
  }
  const model = minimise(x, tau, fit, bandwidth);
  const residuals = residualsOf(model);
  const errors = {
    factors: standardErrors(transpose(residuals), model.loadings, tau, varianceBandwidth),
    loadings: standardErrors(residuals, model.factors, tau, varianceBandwidth),
  };
  return { ...model, bandwidth, varianceBandwidth, spread, errors };
}

export const smoothTask = defineTask(
  'quantile-factors/smooth',
  ({ x, selected, options }: { x: Matrix; selected: readonly Selected[]; options: Options }) =>
    (index) =>
      smooth(x, selected[index], options),
);
