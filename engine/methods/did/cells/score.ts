import { InputError } from '../../../contract/errors';
import { logistic } from '../../../numerics/distributions';
import { type Address, type Heap, withKernels } from '../../../numerics/kernels/runtime';
import { matrix } from '../../../numerics/matrix';
import { type Columns, combineColumns, gramOfColumns } from '../../../numerics/products';
import { addProductInPlace, addScaledInPlace, dot, sum } from '../../../numerics/vector';
import type { ScoreEffect } from './linear-estimator';
import { normalEquations } from './normal-equations';
import { type CellSample, crossWith } from './sample';

/** A fitted propensity score. */
export interface Score {
  readonly coefficients: Float64Array;
  /** The log odds of treatment. */
  readonly index: Float64Array;
}

/** The logit's log likelihood, or inverse probability tilting: Sant'Anna and Zhao (2020), section 4. */
type Loss = 'logit' | 'tilt';

function lossAt(loss: Loss, { treated, weights }: CellSample, index: Float64Array): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    const margin = treated[i] ? -index[i] : index[i];
    if (loss === 'tilt') total += weights[i] * (treated[i] ? margin : Math.exp(margin));
    else total += weights[i] * (Math.max(margin, 0) + Math.log1p(Math.exp(-Math.abs(margin))));
  }
  return total;
}

/** Copies columns end to end, each padded with zero to an even length. */
function putPadded(heap: Heap, columns: Columns, length: number): Address {
  const address = heap.reserve(columns.length * length);
  columns.forEach((column, place) => {
    heap.write(address + 8 * ((place + 1) * length - 1), [0]);
    heap.write(address + 8 * place * length, column);
  });
  return address;
}

const evenLength = ({ length }: Float64Array): number => length + (length & 1);

const MAX_STEPS = 100;
/** A direction in which scores have run to 0 or 1 has no curvature left; Newton then leaves it alone. */
const FLAT_DIRECTION = 1e-13;
/** Both losses are self-concordant, so a step that moves no index by more than this is sure to lower them. */
const SAFE_MOVE = 1.5;

/** The longest of the halved steps that lowers the loss. `largest` is the size of the full step's longest move. */
function stepLength(loss: Loss, sample: CellSample, index: Float64Array, move: Float64Array, largest: number): number {
  const current = lossAt(loss, sample, index);
  let length = 1;
  while (
    length * largest > SAFE_MOVE &&
    !(lossAt(loss, sample, combineColumns([index, move], [1, length])) < current)
  ) {
    length /= 2;
  }
  return length;
}

/** Damped Newton. `settled` sees the gradient and the fall in deviance that the last step promised. */
function minimise(
  loss: Loss,
  sample: CellSample,
  start: Float64Array,
  settled: (gradient: Float64Array, fall: number) => boolean,
): Score | undefined {
  const [n, k] = [evenLength(sample.weights), sample.x.length];
  const coefficients = start.slice();
  return withKernels((kernels, heap) => {
    const [x, treated, weights] = [sample.x, [sample.treated], [sample.weights]].map((columns) =>
      putPadded(heap, columns, n),
    );
    const [index, move, derivatives, scratch] = [n, n, k + k * k, 768].map((count) => heap.reserve(count));
    const direction = heap.put(coefficients);
    kernels.scoreIndex(index, x, n, k, direction);
    for (let step = 0; step < MAX_STEPS; step++) {
      kernels.scoreDerivatives(derivatives, x, n, k, index, treated, weights, loss === 'tilt', scratch);
      const gradient = heap.read(derivatives, k);
      const newton = normalEquations(matrix(k, k, heap.read(derivatives + 8 * k, k * k)), FLAT_DIRECTION).solve(
        gradient,
      );
      heap.write(direction, newton);
      const largest = kernels.scoreIndex(move, x, n, k, direction);
      if (!newton.every(Number.isFinite) || largest === Infinity) break;
      const length =
        largest > SAFE_MOVE ? stepLength(loss, sample, heap.read(index, n), heap.read(move, n), largest) : 1;
      addScaledInPlace(coefficients, length, newton);
      kernels.addScaled(index, length, move, n);
      if (settled(gradient, dot(gradient, newton)))
        return { coefficients, index: heap.read(index, sample.weights.length) };
    }
    return undefined;
  });
}

const treatedShare = ({ treated, weights }: CellSample): number => dot(treated, weights) / sum(weights);

/** The loss of the model with a constant alone. */
function nullLoss(sample: CellSample): number {
  const share = treatedShare(sample);
  return -sum(sample.weights) * (share * Math.log(share) + (1 - share) * Math.log1p(-share));
}

/** Stops on the deviance, not the coefficients: scores may rightly run to 0 where nobody is treated. */
export function fitLogit(sample: CellSample, start?: Float64Array): Score {
  if (!start) {
    const share = treatedShare(sample);
    start = new Float64Array(sample.x.length);
    start[0] = Math.log(share / (1 - share));
  }
  const negligible = 1e-12 * nullLoss(sample);
  const score = minimise('logit', sample, start, (_, fall) => fall < negligible);
  if (score) return score;
  throw new InputError(
    `The propensity score did not converge in ${MAX_STEPS} steps. Remove or coarsen some covariates.`,
  );
}

export const separatesGroups = (sample: CellSample, { index }: Score): boolean =>
  lossAt('logit', sample, index) < 1e-6 * nullLoss(sample);

/** The score whose odds give the comparison group exactly the treated group's covariate means. */
export function fitTilt(sample: CellSample, start: Float64Array): Score {
  const negligible = 1e-10 * dot(sample.treated, sample.weights);
  const score = minimise('tilt', sample, start, (gradient) => gradient.every((slope) => Math.abs(slope) < negligible));
  if (score) return score;
  throw new InputError(
    'The improved estimator has no tilting solution: no weighting of the comparison group matches the covariate means ' +
      'of the treated. Use the traditional doubly robust estimator ("dr"), or remove covariates.',
    [{ label: 'Use the traditional doubly robust estimator', patch: { options: { estimator: 'dr' } } }],
  );
}

/** The highest score among the rows that count. */
export function highestScore({ index }: Score, weights: Float64Array): number {
  let highest = -Infinity;
  for (let i = 0; i < index.length; i++) if (weights[i] > 0 && index[i] > highest) highest = index[i];
  return logistic(highest);
}

export const SCORE_CAP = 1 - 1e-6;
const INDEX_CAP = Math.log(SCORE_CAP / (1 - SCORE_CAP));

/** w (1 - D) p / (1 - p), and 0 where the score is at or above `trim`. */
export function oddsWeights({ treated, weights }: CellSample, { index }: Score, trim = 1): Float64Array {
  const cut = trim > SCORE_CAP ? Infinity : Math.log(trim / (1 - trim));
  const n = evenLength(index);
  return withKernels((kernels, heap) => {
    const odds = putPadded(heap, [index, treated, weights], n);
    kernels.scoreOdds(odds, odds, odds + 8 * n, odds + 16 * n, n, INDEX_CAP, cut);
    return heap.read(odds, index.length);
  });
}

export function logitEffect(sample: CellSample, { index }: Score): ScoreEffect {
  const [n, { treated, weights }] = [evenLength(index), sample];
  const [residual, curvature] = withKernels((kernels, heap) => {
    const [given, found] = [putPadded(heap, [index, treated, weights], n), heap.reserve(2 * n)];
    kernels.logitRows(found, found + 8 * n, given, given + 8 * n, given + 16 * n, n);
    return [heap.read(found, index.length), heap.read(found + 8 * n, index.length)];
  });
  const information = normalEquations(gramOfColumns(sample.x, curvature));
  return (total, throughOdds) => {
    const slopes = information.solve(crossWith(sample.x, throughOdds));
    addProductInPlace(total, 1, residual, combineColumns(sample.x, slopes, total.length, throughOdds));
  };
}
