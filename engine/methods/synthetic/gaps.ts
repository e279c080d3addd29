import type { Row } from '../../contract/result';
import { centred, difference, dot, mean } from '../../numerics/vector';
import type { TimeAxis } from '../../panel/time-axis';

export const meanSquare = (values: Float64Array): number => dot(values, values) / values.length;
export const rootMeanSquare = (values: Float64Array): number => Math.sqrt(meanSquare(values));

/** Observed less counterfactual. A fit perfect but for rounding gets exact zeros, so no ratio or test reads that noise. */
export function gapsOf(observed: Float64Array, counterfactual: Float64Array, start: number): Float64Array {
  const gaps = difference(observed, counterfactual);
  const rounding = 1e-11 * rootMeanSquare(observed);
  for (const part of [gaps.subarray(0, start), gaps.subarray(start)])
    if (rootMeanSquare(part) <= rounding) part.fill(0);
  return gaps;
}

export interface GapSummary {
  readonly estimate: number;
  readonly preRmse: number;
  readonly postRmse: number;
  /** Post over pre root mean squared gap. */
  readonly ratio: number;
}

export function summariseGaps(gaps: Float64Array, start: number): GapSummary {
  const [preRmse, postRmse] = [rootMeanSquare(gaps.subarray(0, start)), rootMeanSquare(gaps.subarray(start))];
  return { estimate: mean(gaps.subarray(start)), preRmse, postRmse, ratio: postRmse === 0 ? 0 : postRmse / preRmse };
}

/** The pre-period R² and the effect as a percentage of the counterfactual; either is left out where it divides by zero. */
export function fitMeasures(
  observed: Float64Array,
  gaps: Float64Array,
  start: number,
): { rSquared?: number; percentEffect?: number } {
  const before = observed.subarray(0, start);
  const spread = meanSquare(centred(before));
  const effect = mean(gaps.subarray(start));
  const untreated = mean(observed.subarray(start)) - effect;
  return {
    rSquared: spread > 1e-28 * meanSquare(before) ? 1 - meanSquare(gaps.subarray(0, start)) / spread : undefined,
    percentEffect: untreated === 0 ? undefined : (100 * effect) / untreated,
  };
}

/** Σ x_t x_{t-1} / Σ x_t², with no demeaning; undefined for a series of zeros. */
export function lagOneCorrelation(values: Float64Array): number | undefined {
  const squares = dot(values, values);
  return squares > 0 ? dot(values.subarray(1), values) / squares : undefined;
}

export const pathRows = (time: TimeAxis, observed: Float64Array, gaps: Float64Array): Row[] =>
  time.labels.map((term, t) => ({ term, observed: observed[t], counterfactual: observed[t] - gaps[t], gap: gaps[t] }));

/** Constant but for rounding. */
export const isConstant = (values: Float64Array): boolean => meanSquare(centred(values)) <= 1e-26 * meanSquare(values);
