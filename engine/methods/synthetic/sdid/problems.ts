import { matrix, type Matrix } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { difference, dot, mean, variance } from '../../../numerics/vector';
import type { Options } from './options';

/** One adoption date. Both matrices are units by periods; `start` counts the periods before it. */
export interface Block {
  readonly controls: Matrix;
  readonly treated: Matrix;
  readonly start: number;
}

export interface Weights {
  readonly unit: Float64Array;
  readonly time: Float64Array;
}

export interface Matching {
  readonly candidates: Matrix;
  readonly target: Float64Array;
}

/** `unit` and `time` are the squared ζ: the ridge for each row of their problem. */
export interface Penalties {
  readonly noise: number;
  readonly unit: number;
  readonly time: number;
  /** The one ζ of the 2019 version. */
  readonly zeta?: number;
}

export const uniform = (count: number): Float64Array => new Float64Array(count).fill(1 / count);
export const treatedMean = ({ treated }: Block): Float64Array => crossVector(treated, uniform(treated.rows));

function centreRowsInPlace(data: Float64Array, length: number): void {
  for (let at = 0; at < data.length; at += length) {
    let total = 0;
    for (let i = 0; i < length; i++) total += data[at + i];
    const centre = total / length;
    for (let i = 0; i < length; i++) data[at + i] -= centre;
  }
}

/** A free intercept is the same as centring every candidate and the target. */
function withIntercept(matching: Matching, intercept: boolean): Matching {
  if (!intercept) return matching;
  centreRowsInPlace(matching.candidates.data, matching.target.length);
  centreRowsInPlace(matching.target, matching.target.length);
  return matching;
}

/** Controls matched to the treated mean, over the pre-treatment periods. */
export function unitMatching(block: Block, intercept: boolean): Matching {
  const { rows, cols, data } = block.controls;
  const { start } = block;
  const paths = new Float64Array(rows * start);
  for (let i = 0; i < rows; i++) for (let t = 0; t < start; t++) paths[i * start + t] = data[i * cols + t];
  return withIntercept(
    { candidates: matrix(rows, start, paths), target: treatedMean(block).slice(0, start) },
    intercept,
  );
}

/** Pre-treatment periods matched to the later mean, over the controls. */
export function timeMatching({ controls: { rows, cols, data }, start }: Block, intercept: boolean): Matching {
  const periods = new Float64Array(start * rows);
  const target = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let t = 0; t < start; t++) periods[t * rows + i] = data[i * cols + t];
    for (let t = start; t < cols; t++) target[i] += data[i * cols + t];
    target[i] /= cols - start;
  }
  return withIntercept({ candidates: matrix(start, rows, periods), target }, intercept);
}

/** The variance of the pre-treatment first differences of all rows; zero when there is only one. */
function differenceVariance(groups: readonly Matrix[], start: number): number {
  let [count, total, squares] = [0, 0, 0];
  for (const { rows, cols, data } of groups) {
    for (let i = 0; i < rows; i++) total += data[i * cols + start - 1] - data[i * cols];
    count += rows * (start - 1);
  }
  const centre = total / count;
  for (const { rows, cols, data } of groups) {
    for (let i = 0; i < rows; i++) {
      for (let at = i * cols + 1; at < i * cols + start; at++) squares += (data[at] - data[at - 1] - centre) ** 2;
    }
  }
  return count > 1 ? squares / (count - 1) : 0;
}

function draftZeta({ controls, treated, start }: Block, zeta: Options['zeta']): number {
  if (typeof zeta === 'number') return zeta;
  if (zeta === 'differences') return differenceVariance([controls, treated], start);
  const all = new Float64Array(controls.data.length + treated.data.length);
  all.set(controls.data);
  all.set(treated.data, controls.data.length);
  return variance(all);
}

export function penaltiesOf(block: Block, options: Options): Penalties {
  const noise = Math.sqrt(differenceVariance([block.controls], block.start));
  const [units, periods] = [block.treated.rows, block.treated.cols - block.start];
  if (options.version === '2019') {
    const zeta = draftZeta(block, options.zeta);
    return { noise, unit: zeta / units, time: zeta / periods, zeta };
  }
  const eta = options.etaUnit ?? (options.estimator === 'sdid' ? (units * periods) ** 0.25 : 1e-6);
  return { noise, unit: (eta * noise) ** 2, time: (options.etaTime * noise) ** 2 };
}

/** One of the two sets of weights: held at `fixed`, or else fitted, with or without an intercept. */
export interface Side {
  readonly name: keyof Weights;
  readonly matching: (block: Block, intercept: boolean) => Matching;
  readonly intercept: boolean;
  readonly fixed?: Float64Array;
}

export function sidesOf({ controls, start }: Block, { estimator, version, timeIntercept }: Options): [Side, Side] {
  const published = version === '2021';
  return [
    {
      name: 'unit',
      matching: unitMatching,
      intercept: estimator !== 'sc' && (published || estimator !== 'sdid'),
      fixed: estimator === 'did' ? uniform(controls.rows) : undefined,
    },
    {
      name: 'time',
      matching: timeMatching,
      intercept: published || timeIntercept,
      fixed: estimator === 'sdid' ? undefined : estimator === 'sc' ? new Float64Array(start) : uniform(start),
    },
  ];
}

/** A series less its time-weighted level before treatment. */
export function rebased(series: Float64Array, timeWeights: Float64Array): Float64Array {
  const base = dot(timeWeights, series);
  return series.map((value) => value - base);
}

/** The weighted difference in differences in every period; its mean from `start` on is the estimate. */
export function effectPath(block: Block, { unit, time }: Weights): Float64Array {
  const synthetic = crossVector(block.controls, unit);
  return rebased(difference(treatedMean(block), synthetic), time);
}

export const estimateOf = (block: Block, weights: Weights): number =>
  mean(effectPath(block, weights).subarray(block.start));
