import { SupportFactor } from './support-factor';

/** Minimise ‖A u - target‖² + ridge ‖u‖² over u ≥ 0. Column j of A is `rows` entries of `columns` from j x rows. */
export interface NonNegativeProblem {
  readonly columns: Float64Array;
  readonly count: number;
  readonly rows: number;
  readonly target: Float64Array;
  readonly ridge: number;
  /** Each column's length, its ridge row included. */
  readonly lengths: Float64Array;
}

/** `crowded`: a ridge wants more columns than there are rows, where the dual problem is the smaller. */
export type Ending = 'unique' | 'tied' | 'crowded' | 'stalled';

// Both are slopes along a column of unit length, as shares of the size of the fit.
const IMPROVES = 1e-14;
const TIED = 1e-11;

const factor = new SupportFactor();
let slopes = new Float64Array(0);

/** Moves towards the support's least-squares solution, dropping each weight that reaches zero on the way. */
function descend(weights: Float64Array): void {
  const { members, solution } = factor;
  for (;;) {
    factor.solve();
    let step = Infinity;
    let blocking = -1;
    for (let place = 0; place < factor.size; place++) {
      if (solution[place] > 0) continue;
      const weight = weights[members[place]];
      const reach = weight > 0 ? weight / (weight - solution[place]) : 0;
      if (reach >= step) continue;
      step = reach;
      blocking = place;
    }
    for (let place = 0; place < factor.size; place++) {
      const j = members[place];
      weights[j] = blocking < 0 ? solution[place] : weights[j] + step * (solution[place] - weights[j]);
    }
    if (blocking < 0) return;
    weights[members[blocking]] = 0;
    factor.remove(blocking);
  }
}

/** Fills `slopes` for the columns out of use, and returns the steepest, or -1 when all are in use. */
function steepest({ columns, count, rows, lengths }: NonNegativeProblem, weights: Float64Array): number {
  const { residual } = factor;
  let best = -1;
  let highest = -Infinity;
  for (let j = 0, at = 0; j < count; j++, at += rows) {
    if (weights[j] > 0 || lengths[j] === 0) continue;
    let slope = 0;
    for (let i = 0; i < rows; i++) slope += columns[at + i] * residual[i];
    slopes[j] = slope /= lengths[j];
    if (slope <= highest) continue;
    highest = slope;
    best = j;
  }
  return best;
}

/** What rounding errors in the residual are proportional to. */
function fitSize({ lengths }: NonNegativeProblem, weights: Float64Array): number {
  let size = 0;
  for (let place = 0; place < factor.size; place++) {
    size += weights[factor.members[place]] * lengths[factor.members[place]];
  }
  return size;
}

/** The Lawson-Hanson method, in place from the non-negative `weights`. */
export function solveActiveSet(problem: NonNegativeProblem, weights: Float64Array): Ending {
  const { columns, count, rows, ridge, lengths } = problem;
  const capacity = Math.min(count, rows + 1);
  if (slopes.length < count) slopes = new Float64Array(count);
  factor.reset(problem.target, rows, capacity, ridge);
  let positive = 0;
  for (let j = 0; j < count; j++) if (weights[j] > 0) positive++;
  if (positive > rows && ridge > 0) return 'crowded';
  for (let j = 0; j < count; j++) {
    if (weights[j] > 0 && (positive > rows || !factor.add(columns, j, lengths[j] ** 2))) weights[j] = 0;
  }
  for (let round = 0; round < 100 + 30 * capacity; round++) {
    descend(weights);
    const best = steepest(problem, weights);
    if (best < 0) return 'unique';
    const size = fitSize(problem, weights);
    if (slopes[best] > IMPROVES * size) {
      if (factor.size === capacity) return ridge > 0 ? 'crowded' : 'tied';
      if (!factor.add(columns, best, lengths[best] ** 2)) return 'tied';
      factor.solve();
      // Only rounding can give the entering column a weight that is not positive.
      if (factor.solution[factor.size - 1] > 0) continue;
    }
    return ridge === 0 && slopes[best] >= -TIED * size ? 'tied' : 'unique';
  }
  return 'stalled';
}

/** After a `tied` ending: the columns that some minimiser may use. */
export function tiedColumns(problem: NonNegativeProblem, weights: Float64Array): number[] {
  const floor = -TIED * fitSize(problem, weights);
  const tied: number[] = [];
  for (let j = 0; j < problem.count; j++) {
    if (weights[j] > 0 || (problem.lengths[j] > 0 && slopes[j] >= floor)) tied.push(j);
  }
  return tied;
}
