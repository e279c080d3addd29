import { type EstimateRow, estimateRow } from '../../inference/rows';
import type { Matrix } from '../../numerics/matrix';
import { quadraticForm } from '../../numerics/products';
import { addScaledInPlace, gather, sum, tabulate } from '../../numerics/vector';

/** A model with lagged outcomes. `lags` holds the place of each lag among the slopes, the first lag first. */
export interface Dynamic {
  readonly slopes: Float64Array;
  readonly covariance: Matrix | undefined;
  readonly lags: readonly number[];
  readonly level: number;
}

export const deltaRow = (
  { covariance, level }: Dynamic,
  term: string,
  value: number,
  gradient: Float64Array,
): EstimateRow => estimateRow(term, value, covariance && Math.sqrt(quadraticForm(covariance, gradient)), level);

export const persistenceOf = ({ slopes, lags }: Dynamic): number => sum(gather(slopes, lags));

export function persistenceRow(model: Dynamic): EstimateRow {
  const gradient = tabulate(model.slopes.length, (k) => Number(model.lags.includes(k)));
  return deltaRow(model, 'persistence', persistenceOf(model), gradient);
}

/** θ / (1 − ρ) for the slope at `place`. */
export function longRunRow(model: Dynamic, term: string, place: number): EstimateRow {
  const gap = 1 - persistenceOf(model);
  const effect = model.slopes[place] / gap;
  const gradient = tabulate(model.slopes.length, (k) => (k === place ? 1 : model.lags.includes(k) ? effect : 0) / gap);
  return deltaRow(model, term, effect, gradient);
}

/** The response to a permanent unit change, r_h = θ + Σ γ_j r_{h−j}, for h = 0 .. horizon. */
export function responseRows(model: Dynamic, name: string, place: number, horizon: number): EstimateRow[] {
  const { slopes, lags } = model;
  const path: { value: number; gradient: Float64Array }[] = [];
  for (let h = 0; h <= horizon; h++) {
    const gradient = tabulate(slopes.length, (k) => Number(k === place));
    let value = slopes[place];
    lags.slice(0, h).forEach((lag, j) => {
      const earlier = path[h - j - 1];
      value += slopes[lag] * earlier.value;
      gradient[lag] += earlier.value;
      addScaledInPlace(gradient, slopes[lag], earlier.gradient);
    });
    path.push({ value, gradient });
  }
  return path.map(({ value, gradient }, h) => ({
    ...deltaRow(model, `${name}:${h}`, value, gradient),
    label: `${name}, period ${h}`,
  }));
}
