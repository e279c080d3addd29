import { InputError } from '../../../contract/errors';
import { rounded } from '../../../contract/wording';
import { rowOf } from '../../../numerics/matrix';
import { dot, extent, norm, range, sum, tabulate } from '../../../numerics/vector';
import { solveWeights } from '../../../numerics/weights';
import type { Options } from './options';
import { type Block, type Matching, type Side, uniform } from './problems';

// The other weightings of the 2019 working paper: (2.8), (4.2) and (4.5).

const squaredDistances = ({ candidates, target }: Matching): Float64Array =>
  tabulate(candidates.rows, (j) => sum(rowOf(candidates, j).map((value, i) => (value - target[i]) ** 2)));

/** Scaled to add to one; equal if all are zero. */
export function normalised(weights: Float64Array): Float64Array {
  const total = sum(weights);
  return total > 0 ? weights.map((weight) => weight / total) : uniform(weights.length);
}

/** The norm falls as the ridge grows, so bisection finds the ridge at which the bound binds. */
function boundedWeights(matching: Matching, bound: number): Float64Array {
  let { weights } = solveWeights({ ...matching, sumToOne: true });
  if (norm(weights) <= bound) return weights;
  const scale = dot(matching.candidates.data, matching.candidates.data) + dot(matching.target, matching.target);
  let [low, high] = [-35, 25];
  while (high - low > 1e-11) {
    const middle = (low + high) / 2;
    ({ weights } = solveWeights({ ...matching, sumToOne: true, ridge: scale * Math.exp(middle) }, weights));
    if (norm(weights) > bound) low = middle;
    else high = middle;
  }
  return weights;
}

export function tunedWeights(block: Block, side: Side, options: Options): Float64Array {
  const { weighting } = options;
  const tuning = side.name === 'unit' ? options.unitTuning : options.timeTuning;
  const refusal = (need: string): InputError =>
    new InputError(`The weighting "${weighting}" needs "${side.name}Tuning" to be ${need}.`);
  if (tuning === undefined) throw refusal('given');
  const matching = side.matching(block, weighting === 'normBound' && side.intercept);
  const { rows: count, cols: length } = matching.candidates;
  if (weighting === 'normBound') {
    if (tuning ** 2 * count < 1 - 1e-12) throw refusal(`at least ${rounded(count ** -0.5)}, the norm of equal weights`);
    return boundedWeights(matching, tuning);
  }
  const distances = squaredDistances(matching);
  const [least] = extent(distances);
  if (weighting === 'kernel')
    return normalised(distances.map((distance) => Math.exp((least - distance) / tuning ** 2)));
  if (weighting === 'threshold') {
    if (least / length > tuning) throw refusal(`at least ${rounded(least / length)}, the least mean squared distance`);
    return normalised(distances.map((distance) => Number(distance / length <= tuning)));
  }
  if (!Number.isInteger(tuning) || tuning > count) throw refusal(`a whole number from 1 to ${count}`);
  const weights = new Float64Array(count);
  for (const j of range(count)
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, tuning))
    weights[j] = 1 / tuning;
  return weights;
}
