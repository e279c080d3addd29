import type { NonNegativeProblem } from './active-set';

// With a ridge, u = max(0, A'y), where y minimises ½‖max(0, A'y)‖² + ½ ridge ‖y‖² - target'y. That has one unknown
// a row however many columns there are, and is piecewise quadratic, so Newton's method ends in a few steps.

type Problem = Omit<NonNegativeProblem, 'lengths'>;

const MOST_STEPS = 500;

/** Adds `sign` times the outer products of the listed columns to the lower triangle of `hessian`, four at a time. */
function addOuterProducts({ columns, rows }: Problem, listed: number[], sign: number, hessian: Float64Array): void {
  for (let k = 0; k < listed.length; k += 4) {
    const left = listed.length - k;
    const a = listed[k] * rows;
    const b = left > 1 ? listed[k + 1] * rows : a;
    const c = left > 2 ? listed[k + 2] * rows : a;
    const d = left > 3 ? listed[k + 3] * rows : a;
    for (let i = 0; i < rows; i++) {
      const ai = sign * columns[a + i];
      const bi = left > 1 ? sign * columns[b + i] : 0;
      const ci = left > 2 ? sign * columns[c + i] : 0;
      const di = left > 3 ? sign * columns[d + i] : 0;
      for (let j = 0, at = i * rows; j <= i; j++) {
        hessian[at + j] += ai * columns[a + j] + bi * columns[b + j] + ci * columns[c + j] + di * columns[d + j];
      }
    }
  }
}

/** Solves (hessian + ridge I) x = right in place. No exact pivot is below the ridge, so rounding may not put one there. */
function solveShifted({ rows, ridge }: Problem, hessian: Float64Array, lower: Float64Array, right: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = hessian[i * rows + j];
      for (let k = 0; k < j; k++) entry -= lower[i * rows + k] * lower[j * rows + k];
      lower[i * rows + j] =
        j < i ? entry / lower[j * rows + j] : Math.sqrt(Math.max(entry, 1e-15 * hessian[i * rows + i], 0) + ridge);
    }
    for (let k = 0; k < i; k++) right[i] -= lower[i * rows + k] * right[k];
    right[i] /= lower[i * rows + i];
  }
  for (let i = rows - 1; i >= 0; i--) {
    right[i] /= lower[i * rows + i];
    for (let k = 0; k < i; k++) right[k] -= lower[i * rows + k] * right[i];
  }
}

function multiply({ columns, count, rows }: Problem, vector: Float64Array, products: Float64Array): void {
  for (let j = 0, at = 0; j < count; j++, at += rows) {
    let total = 0;
    for (let i = 0; i < rows; i++) total += columns[at + i] * vector[i];
    products[j] = total;
  }
}

/** The step that minimises the dual along a direction; `slope` is its derivative at zero, `curvature` the ridge's part. */
function lineMinimum(scores: Float64Array, moves: Float64Array, slope: number, curvature: number): number {
  let [low, high, step] = [0, Infinity, 1];
  for (let round = 0; round < 100; round++) {
    let first = slope + step * curvature;
    let second = curvature;
    for (let j = 0; j < scores.length; j++) {
      const moved = scores[j] + step * moves[j];
      if (moved > 0) {
        first += moves[j] * (scores[j] > 0 ? step * moves[j] : moved);
        second += moves[j] * moves[j];
      } else if (scores[j] > 0) first -= moves[j] * scores[j];
    }
    if (Math.abs(first) <= -1e-9 * slope) break;
    if (first < 0) low = step;
    else high = step;
    const newton = step - first / second;
    step = newton > low && newton < high ? newton : high < Infinity ? (low + high) / 2 : 2 * step;
  }
  return step;
}

/** Solves a problem with a positive ridge in place, starting from the support of `weights`. False if it stalls. */
export function solveDual(problem: Problem, weights: Float64Array): boolean {
  const { columns, count, rows, target, ridge } = problem;
  const memory = new Float64Array(2 * rows * rows + 3 * rows + 2 * count);
  let taken = 0;
  const take = (length: number): Float64Array => memory.subarray(taken, (taken += length));
  const [hessian, lower] = [take(rows * rows), take(rows * rows)];
  const [dual, descent, direction, scores, moves] = [take(rows), take(rows), take(rows), take(count), take(count)];
  let entering: number[] = [];
  let leaving: number[] = [];
  for (let j = 0; j < count; j++) if (weights[j] > 0) entering.push(j);
  for (let round = 0, steady = 0; round < MOST_STEPS; round++) {
    addOuterProducts(problem, entering, 1, hessian);
    addOuterProducts(problem, leaving, -1, hessian);
    for (let i = 0; i < rows; i++) descent[i] = target[i] - ridge * dual[i];
    for (let j = 0; j < count; j++) {
      if (scores[j] > 0) for (let i = 0; i < rows; i++) descent[i] -= scores[j] * columns[j * rows + i];
    }
    direction.set(descent);
    solveShifted(problem, hessian, lower, direction);
    multiply(problem, direction, moves);
    let [slope, curvature] = [0, 0];
    for (let i = 0; i < rows; i++) {
      slope -= descent[i] * direction[i];
      curvature += ridge * direction[i] ** 2;
    }
    // The first step only places the start: it solves the problem on the given support.
    const step = round === 0 ? 1 : slope < 0 ? lineMinimum(scores, moves, slope, curvature) : 0;
    for (let i = 0; i < rows; i++) dual[i] += step * direction[i];
    [entering, leaving] = [[], []];
    let [change, largest] = [0, 0];
    for (let j = 0; j < count; j++) {
      const weight = Math.max(0, (scores[j] += step * moves[j]));
      if (weight > 0 !== weights[j] > 0) (weight > 0 ? entering : leaving).push(j);
      change = Math.max(change, Math.abs(weight - weights[j]));
      largest = Math.max(largest, weight);
      weights[j] = weight;
    }
    // A step that keeps the support is exact; those after it refine away rounding.
    steady = entering.length + leaving.length === 0 ? steady + 1 : 0;
    if (steady > 2 || (round > 0 && change <= 1e-11 * largest)) return true;
  }
  return false;
}
