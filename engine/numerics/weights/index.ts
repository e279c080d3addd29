import type { Matrix } from '../matrix';
import { type NonNegativeProblem, solveActiveSet, tiedColumns } from './active-set';
import { solveDual } from './dual-newton';
import { shortenInPlace } from './least-norm';

/** Minimise ‖Σ w_j candidate_j - target‖² + ridge ‖w‖² over w ≥ 0. */
export interface WeightProblem {
  /** One row for each candidate. */
  readonly candidates: Matrix;
  readonly target: ArrayLike<number>;
  readonly sumToOne: boolean;
  readonly ridge?: number;
}

export interface WeightFit {
  /** Among equally good weights, those of least norm. A weight that is not used is exactly zero. */
  readonly weights: Float64Array;
  /** False when other weights fit equally well. */
  readonly unique: boolean;
  readonly converged: boolean;
}

/** A ridge below this share of the average squared column only breaks ties, which is done exactly instead. */
const NEGLIGIBLE_RIDGE = 2e-11;
/** A candidate that adds this share of the fit, or less, is there by rounding. */
const NEGLIGIBLE_WEIGHT = 1e-12;

// Reused between calls: allocation would cost more than solving a small problem.
let columns = new Float64Array(0);
let lengths = new Float64Array(0);
let right = new Float64Array(0);

/**
 * With weights that add to one the loss is ‖Σ w_j (candidate_j - target)‖², which is homogeneous in w. So one more
 * row, asking Σu to be near one, gives a plain non-negative problem whose solution is an exact multiple of w.
 */
function nonNegativeForm({ candidates, target, sumToOne, ridge = 0 }: WeightProblem): NonNegativeProblem {
  const { rows: count, cols, data } = candidates;
  const rows = sumToOne ? cols + 1 : cols;
  if (columns.length < count * rows) columns = new Float64Array(count * rows);
  if (lengths.length < count) lengths = new Float64Array(count);
  if (right.length < rows) right = new Float64Array(rows);
  for (let i = 0; i < cols; i++) right[i] = sumToOne ? target[i] : 0;
  let least = Infinity;
  let total = 0;
  for (let j = 0; j < count; j++) {
    let square = 0;
    for (let i = 0, from = j * cols, to = j * rows; i < cols; i++) {
      const entry = (columns[to + i] = data[from + i] - right[i]);
      square += entry * entry;
    }
    lengths[j] = square;
    total += square;
    if (square < least) least = square;
  }
  const short = Math.max(least, (1e-8 * total) / count);
  const kept = ridge > (NEGLIGIBLE_RIDGE * total) / count ? ridge : 0;
  const height = sumToOne ? Math.sqrt(short + kept / count) || 1 : 0;
  for (let j = 0; j < count; j++) lengths[j] = Math.sqrt(lengths[j] + height * height + kept);
  for (let i = 0; i < cols; i++) right[i] = sumToOne ? 0 : target[i];
  if (sumToOne) {
    for (let j = 0; j < count; j++) columns[j * rows + cols] = height;
    right[cols] = height;
  }
  return { columns, count, rows, target: right, ridge: kept, lengths };
}

function tidyInPlace(weights: Float64Array, sumToOne: boolean): void {
  let size = 0;
  let total = 0;
  for (let j = 0; j < weights.length; j++) size += weights[j] * lengths[j];
  for (let j = 0; j < weights.length; j++) {
    if (weights[j] * lengths[j] <= NEGLIGIBLE_WEIGHT * size) weights[j] = 0;
    total += weights[j];
  }
  if (sumToOne) for (let j = 0; j < weights.length; j++) if (weights[j] > 0) weights[j] /= total;
}

/**
 * Exact non-negative least squares, on the simplex if asked. `start`, the weights of a similar problem, saves work
 * and changes the answer only by rounding. Memory is linear in the number of candidates.
 */
export function solveWeights(given: WeightProblem, start?: ArrayLike<number>): WeightFit {
  const problem = nonNegativeForm(given);
  const weights = new Float64Array(problem.count);
  if (start) weights.set(start);
  const ending = solveActiveSet(problem, weights);
  let unique = true;
  let converged = ending !== 'stalled';
  if (ending === 'crowded') converged = solveDual(problem, weights);
  if (ending === 'tied') ({ unique, converged } = shortenInPlace(problem, tiedColumns(problem, weights), weights));
  tidyInPlace(weights, given.sumToOne);
  return { weights, unique, converged };
}
