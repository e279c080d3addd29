import { columnOf, copyOf, type Matrix, matrix, rowOf, scaleColumns, transpose } from '../../../numerics/matrix';
import { multiply } from '../../../numerics/products';
import { quantileRegressions } from '../../../numerics/quantile-regression';
import type { Random } from '../../../numerics/random';
import { svd, truncatedSvd } from '../../../numerics/svd';
import { countPresent, dot, median, robustSpread } from '../../../numerics/vector';
import { type FactorModel, normalize, zeroFilled } from '../../factors/components';
import type { Options } from './options';

// Chen, Dolado and Gonzalo (2021), section 3.1. Panels are series by periods, with NaN where absent.

export interface Run extends FactorModel {
  /** The mean check loss. */
  readonly objective: number;
  readonly iterations: number;
  readonly converged: boolean;
  /** Every regression of the last sweep was proved optimal. */
  readonly exact: boolean;
}

function clipped(x: Matrix): Matrix {
  const result = copyOf(x);
  for (let i = 0; i < x.rows; i++) {
    const series = rowOf(result, i);
    const present = series.filter((value) => !Number.isNaN(value));
    const [centre, reach] = [median(present), 3 * robustSpread(present)];
    if (reach === 0) continue;
    for (let t = 0; t < x.cols; t++) series[t] = Math.min(Math.max(series[t], centre - reach), centre + reach);
  }
  return result;
}

/** The fit depends only on the space that these span, so they are left unscaled. */
export function startingFactors(x: Matrix, count: number, start: Options['start'], random: Random): Matrix {
  if (start === 'random') return matrix(x.cols, count, random.normals(x.cols * count));
  return truncatedSvd(zeroFilled(start === 'clipped' ? clipped(x) : x), count).v;
}

/** Equation (2), from decompositions of the two thin matrices alone. */
export function normalizeProduct(factors: Matrix, loadings: Matrix): FactorModel {
  const ofFactors = svd(factors);
  const { u, values, v } = svd(multiply(loadings, scaleColumns(ofFactors.v, ofFactors.values)));
  return normalize({ u, values, v: multiply(ofFactors.u, v) });
}

/** Alternates exact quantile regressions, each restarted from the basis that it had a sweep ago. */
export function iterate(
  x: Matrix,
  tau: number,
  start: Matrix,
  { tol, maxIter }: Pick<Options, 'tol' | 'maxIter'>,
): Run {
  const byPeriod = transpose(x);
  let ofSeries = quantileRegressions(start, x, tau);
  let periodBases: Int32Array | undefined;
  for (let iterations = 1; ; iterations++) {
    const before = ofSeries.loss;
    const ofPeriods = quantileRegressions(ofSeries.coefficients, byPeriod, tau, periodBases);
    periodBases = ofPeriods.bases;
    ofSeries = quantileRegressions(ofPeriods.coefficients, x, tau, ofSeries.bases);
    const converged = before - ofSeries.loss <= tol * before;
    if (!converged && iterations < maxIter) continue;
    return {
      ...normalizeProduct(ofPeriods.coefficients, ofSeries.coefficients),
      objective: ofSeries.loss / countPresent(x.data),
      iterations,
      converged,
      exact: ofPeriods.converged && ofSeries.converged,
    };
  }
}

export interface Spike {
  readonly side: 'factors' | 'loadings';
  readonly factor: number;
  /** The period, or the series. */
  readonly place: number;
}

/** Where one period or series holds over half of a sum of squares: the mark of a factor spent on an outlier. */
export function findSpike(model: FactorModel): Spike | undefined {
  for (let factor = 0; factor < model.factors.cols; factor++) {
    for (const side of ['factors', 'loadings'] as const) {
      const values = columnOf(model[side], factor);
      const total = dot(values, values);
      const place = values.findIndex((value) => 2 * value * value > total);
      if (place >= 0) return { side, factor, place };
    }
  }
  return undefined;
}
