import { logGamma, criticalValue } from '../../../numerics/distributions';
import { matrix, type Matrix } from '../../../numerics/matrix';
import { mean, standardDeviation } from '../../../numerics/vector';
import { solveWeights, type WeightFit } from '../../../numerics/weights';
import { requireConverged } from '../refits';
import type { Options } from './options';

/** Periods from `from` up to, but without, `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Series {
  readonly observed: Float64Array;
  /** Donors by periods. */
  readonly donors: Matrix;
  readonly start: number;
  /** Donors by covariates: the distance from the treated unit, weighted as one period is. */
  readonly traits?: Matrix;
}

export interface Fold {
  readonly block: Span;
  readonly weights: Float64Array;
  readonly postGap: number;
  readonly bias: number;
}

export interface CrossFit {
  readonly folds: readonly Fold[];
  readonly estimate: number;
  readonly se: number;
  readonly blockLength: number;
  /** The factor on the folds' standard error that allows for their shared treated periods. */
  readonly inflation: number;
}

export type Settings = Pick<Options, 'folds' | 'blocks' | 'weights' | 'target' | 'varianceRatio'>;

/** (6): the weights on every pre-treatment period outside `block`. */
export function weightsWithout(
  { observed, donors, start, traits }: Series,
  block: Span,
  from?: Float64Array,
): WeightFit {
  const kept = start - (block.to - block.from);
  const length = kept + (traits?.cols ?? 0);
  const data = new Float64Array((donors.rows + 1) * length);
  for (let j = 0, at = 0; j < donors.rows; j++) {
    for (let t = 0; t < start; t++) {
      if (t < block.from || t >= block.to) data[at++] = donors.data[j * donors.cols + t] - observed[t];
    }
    if (traits) for (let k = 0; k < traits.cols; k++) data[at++] = Math.sqrt(kept) * traits.data[j * traits.cols + k];
  }
  const candidates = matrix(donors.rows, length, data.subarray(0, -length));
  const found = solveWeights({ candidates, target: data.subarray(-length), sumToOne: true }, from);
  requireConverged(found);
  return found;
}

export function meanGap({ observed, donors }: Series, weights: Float64Array, { from, to }: Span): number {
  let total = 0;
  for (let t = from; t < to; t++) total += observed[t];
  for (let j = 0; j < weights.length; j++) {
    if (weights[j] > 0) for (let t = from; t < to; t++) total -= weights[j] * donors.data[j * donors.cols + t];
  }
  return total / (to - from);
}

/** (5), (7) and (8), or (22) for the expected effect. Each fold starts from the weights of the one before. */
export function crossFit(series: Series, window: Span, settings: Settings): CrossFit {
  const { start, donors } = series;
  const count = settings.folds;
  const later = window.to - window.from;
  const blockLength = Math.min(Math.floor(start / count), later);
  const offset = settings.blocks === 'last' ? start - count * blockLength : 0;
  const share = Math.floor(later / count);
  const folds: Fold[] = [];
  let weights: Float64Array | undefined =
    settings.weights === 'did' ? new Float64Array(donors.rows).fill(1 / donors.rows) : undefined;
  for (let k = 0; k < count; k++) {
    const block = { from: offset + k * blockLength, to: offset + (k + 1) * blockLength };
    if (!weights || settings.weights === 'sc') ({ weights } = weightsWithout(series, block, weights));
    const post =
      settings.target === 'att' ? window : { from: window.from + k * share, to: window.from + (k + 1) * share };
    folds.push({ block, weights, postGap: meanGap(series, weights, post), bias: meanGap(series, weights, block) });
  }
  const estimates = folds.map(({ postGap, bias }) => postGap - bias);
  const inflation = settings.target === 'att' ? Math.sqrt(1 + (count * blockLength) / later) : 1;
  const ratio = Math.min(start / later, count);
  const bound = settings.target === 'att' ? Math.sqrt((1 + settings.varianceRatio * ratio) / (1 + ratio)) : 1;
  const se = (inflation * bound * standardDeviation(estimates)) / Math.sqrt(count);
  return { folds, estimate: mean(estimates), se, blockLength, inflation };
}

/** Remark 6: the share of sign patterns on the decorrelated folds whose sum is at least as far from zero. */
export function signFlipP({ folds, estimate, inflation }: CrossFit, nullEffect: number): number {
  const centre = (estimate - nullEffect) / inflation;
  const terms = folds.map(({ postGap, bias }) => postGap - bias - estimate + centre);
  const own = Math.abs(centre * terms.length) * (1 - 1e-12);
  const beyond = (k: number, total: number): number =>
    k === terms.length
      ? Number(Math.abs(total) >= own)
      : beyond(k + 1, total + terms[k]) + beyond(k + 1, total - terms[k]);
  return beyond(1, terms[0]) / 2 ** (terms.length - 1);
}

/** (14): the length of the best possible interval over the expected length with `folds`. `ratio` is T0 / T1. */
export function relativeEfficiency(folds: number, ratio: number, level: number): number {
  const g = ratio < 1 ? folds : ratio <= folds ? folds / ratio : 1;
  const best = criticalValue(level) * Math.sqrt(Math.min(1 / ratio, 1) * (1 + ratio));
  const spread = Math.sqrt((2 * g * (1 + Math.min(ratio, folds))) / (folds * (folds - 1)));
  return best / (criticalValue(level, folds - 1) * spread * Math.exp(logGamma(folds / 2) - logGamma((folds - 1) / 2)));
}
