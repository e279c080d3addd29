import { copyOf, type Matrix, rowOf } from '../../numerics/matrix';
import { countPresent, ones, quantileOfSorted, sorted } from '../../numerics/vector';

/** Series by periods, ready to be factored. */
export interface Standardized {
  /** NaN where missing or outlying. */
  readonly x: Matrix;
  readonly centres: Float64Array;
  /** Zero for a series that should be scaled but is constant, or too short. */
  readonly scales: Float64Array;
  readonly outliers: number;
}

interface Treatment {
  readonly standardize: 'scale' | 'center' | 'none';
  readonly outlierIqr?: number;
}

function removeOutliersInPlace(series: Float64Array, limit: number): number {
  // NaN sorts last.
  const ascending = sorted(series).subarray(0, countPresent(series));
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantileOfSorted(ascending, share));
  let removed = 0;
  for (let t = 0; t < series.length; t++) {
    if (!(Math.abs(series[t] - median) > limit * (high - low))) continue;
    series[t] = NaN;
    removed++;
  }
  return removed;
}

function moments(series: Float64Array): { centre: number; spread: number } {
  const count = countPresent(series);
  let total = 0;
  for (let t = 0; t < series.length; t++) total += series[t] || 0;
  const centre = total / count;
  let squares = 0;
  for (let t = 0; t < series.length; t++) squares += (series[t] - centre || 0) ** 2;
  const spread = Math.sqrt(squares / (count - 1));
  return { centre, spread: spread > 1e-13 * Math.abs(centre) ? spread : 0 };
}

export function standardize(raw: Matrix, options: Treatment): Standardized {
  const x = copyOf(raw);
  const centres = new Float64Array(x.rows);
  const scales = ones(x.rows);
  let outliers = 0;
  for (let i = 0; i < x.rows; i++) {
    const series = rowOf(x, i);
    if (options.outlierIqr !== undefined) outliers += removeOutliersInPlace(series, options.outlierIqr);
    if (options.standardize === 'none') continue;
    const { centre, spread } = moments(series);
    centres[i] = centre;
    if (options.standardize === 'scale') scales[i] = spread;
    for (let t = 0; t < series.length; t++) series[t] = (series[t] - centre) / scales[i];
  }
  return { x, centres, scales, outliers };
}
