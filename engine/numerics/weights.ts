import { withKernels } from './kernels/runtime';
import type { Matrix } from './matrix';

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

/**
 * Exact non-negative least squares, on the simplex if asked: an active-set method on a QR factor of the support, and
 * Newton's method on the dual once the support outnumbers the rows. `start`, the weights of a similar problem, saves
 * work and changes the answer only by rounding. Memory is linear in the number of candidates.
 */
export const solveWeights = (
  { candidates, target, sumToOne, ridge = 0 }: WeightProblem,
  start?: ArrayLike<number>,
): WeightFit =>
  withKernels((kernels, heap) => {
    const { rows: count, cols, data } = candidates;
    const weights = start ? heap.put(start) : heap.zeros(count);
    const outcome = kernels.constrainedWeights(heap.put(data), heap.put(target), count, cols, sumToOne, ridge, weights);
    return { weights: heap.read(weights, count), unique: outcome <= 0, converged: outcome >= 0 };
  });
