import { findFixedPoint, type Step } from '../../../numerics/fixed-point';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { multiplyTransposed } from '../../../numerics/products';
import { regressRows } from '../../../numerics/row-regression';
import { type Svd, thresholdSingularValues, truncatedSvd } from '../../../numerics/svd';
import { addScaledInPlace, dot, ones } from '../../../numerics/vector';
import { rowsWhere } from '../../../panel/table';

// One iteration serves least squares with factors and matrix completion. Its state is the slopes and the values in the
// holes: given those, the panel is complete, and its means and singular vectors are the exact optimum of the rest.

export interface CompletionProblem {
  /** Units by periods with NaN in the holes, and the additive effects swept out. */
  readonly y: Matrix;
  /** Swept too, orthonormal, and zero in the holes. */
  readonly x: readonly Float64Array[];
  readonly unitEffects: boolean;
  readonly timeEffects: boolean;
  /** The number of factors, or with a threshold none. */
  readonly rank: number;
  /** What matrix completion takes off each singular value; zero for least squares. */
  readonly threshold: number;
}

type Form = Pick<CompletionProblem, 'unitEffects' | 'timeEffects' | 'threshold'>;

/** What all units share. With it, each unit's own coefficients are a regression on its observed cells. */
export interface Shared {
  /** Periods by factors, then the constant if there are unit effects. */
  readonly basis: Matrix;
  readonly ridges: Float64Array;
  readonly timeEffects: Float64Array;
}

interface Pass extends Step, Shared {
  readonly components: Svd;
}

export interface Completion extends Shared {
  readonly slopes: Float64Array;
  readonly singularValues: Float64Array;
  readonly iterations: number;
  readonly outcome: 'converged' | 'unfinished' | 'runaway';
}

/** Cautious passes first, so that a cold start settles in the basin nearest the additive fit. */
const CAUTIOUS_PASSES = 30;
const TOLERANCE = 1e-9;
/** A fill this many times the largest observed value has run away. */
const RUNAWAY = 10;

export function addToRowsInPlace({ rows, cols, data }: Matrix, sign: number, values: Float64Array): void {
  for (let i = 0; i < rows; i++) for (let t = 0; t < cols; t++) data[i * cols + t] += sign * values[t];
}

/** Takes the additive effects out of a complete panel, and returns those of time. */
export function demeanInPlace(z: Matrix, { unitEffects, timeEffects }: Form): Float64Array {
  const { rows, cols, data } = z;
  const means = new Float64Array(cols);
  for (let start = 0; start < data.length; start += cols) {
    let centre = 0;
    if (unitEffects) for (let t = 0; t < cols; t++) centre += data[start + t];
    centre /= cols;
    for (let t = 0; t < cols; t++) means[t] += data[start + t] -= centre;
  }
  for (let t = 0; t < cols; t++) means[t] = timeEffects ? means[t] / rows : 0;
  if (timeEffects) addToRowsInPlace(z, -1, means);
  return means;
}

/** A ridge regression on V, with penalties threshold / d, gives the loadings of the nuclear-norm solution (Hastie et al. 2015). */
export function basisOf({ values, v }: Pick<Svd, 'values' | 'v'>, problem: Form): Omit<Shared, 'timeEffects'> {
  const width = v.cols + Number(problem.unitEffects);
  const basis = ones(v.rows * width);
  const ridges = new Float64Array(width);
  for (let k = 0; k < v.cols; k++) {
    for (let t = 0; t < v.rows; t++) basis[t * width + k] = v.data[t * v.cols + k];
    if (problem.threshold) ridges[k] = problem.threshold / values[k];
  }
  return { basis: matrix(v.rows, width, basis), ridges };
}

/** Overwrites `target` with itself less the time effects. */
export function fitUnits(target: Matrix, shared: Shared): { coefficients: Matrix; fitted: Matrix } {
  addToRowsInPlace(target, -1, shared.timeEffects);
  const coefficients = regressRows(target, shared.basis, shared.ridges);
  return { coefficients, fitted: multiplyTransposed(coefficients, shared.basis) };
}

function largestFrom(values: Float64Array, first: number): number {
  let largest = 0;
  for (let i = first; i < values.length; i++) if (Math.abs(values[i]) > largest) largest = Math.abs(values[i]);
  return largest;
}

/** NaN is passed over. */
export function sumOfSquares(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) total += values[i] * values[i];
  return total;
}

export interface CompletionStart {
  readonly slopes: Float64Array;
  /** Of a fit to a similar panel. */
  readonly near?: Pick<Svd, 'values' | 'v'>;
}

/** `unit` is the standard deviation of the outcome, against which movement is judged. */
export function complete(
  problem: CompletionProblem,
  start: CompletionStart,
  unit: number,
  maxIterations: number,
): Completion {
  const { y, x, rank, threshold } = problem;
  const { rows, cols } = y;
  const holes = rowsWhere(y.data.length, (cell) => Number.isNaN(y.data[cell]));
  const [target, z] = [matrix(rows, cols), matrix(rows, cols)];
  let components: Svd | undefined;

  function takeOutSlopes(slopes: Float64Array): void {
    target.data.set(y.data);
    for (let k = 0; k < x.length; k++) addScaledInPlace(target.data, -slopes[k], x[k]);
  }

  function advance(state: Float64Array, shared: Shared): Float64Array {
    const fitted = fitUnits(target, shared).fitted.data;
    const next = new Float64Array(x.length + holes.length);
    const residuals = target.data;
    addScaledInPlace(residuals, -1, fitted);
    for (let h = 0; h < holes.length; h++) {
      next[x.length + h] = fitted[holes[h]] + shared.timeEffects[holes[h] % cols];
      residuals[holes[h]] = 0;
    }
    for (let k = 0; k < x.length; k++) next[k] = state[k] + dot(x[k], residuals);
    return next;
  }

  /** A cautious pass is EM, which fits each unit to its filled row; otherwise only its observed cells count. */
  function pass(state: Float64Array, cautious = false): Pass {
    takeOutSlopes(state);
    z.data.set(target.data);
    for (let h = 0; h < holes.length; h++) z.data[holes[h]] = state[x.length + h];
    if (cautious) target.data.set(z.data);
    const timeEffects = demeanInPlace(z, problem);
    components = threshold ? thresholdSingularValues(z, threshold, components) : truncatedSvd(z, rank, components);
    const objective = dot(z.data, z.data) - dot(components.values, components.values);
    const shared = { ...basisOf(components, problem), timeEffects };
    return { ...shared, components, objective, next: advance(state, shared) };
  }

  let state: Float64Array = new Float64Array(x.length + holes.length);
  state.set(start.slopes);
  takeOutSlopes(state);
  const largest = largestFrom(y.data, 0);
  if (start.near) state = advance(state, { ...basisOf(start.near, problem), timeEffects: new Float64Array(cols) });
  const cautious = !start.near && rank > 0 && state.length > 0 ? CAUTIOUS_PASSES : 0;
  for (let k = 0; k < cautious; k++) state = pass(state, true).next;

  const exceeds = ({ next }: Step, times: number): boolean =>
    rank > 0 && largestFrom(next, x.length) > times * largest + TOLERANCE * unit;
  const { step, iterations, converged } = findFixedPoint(pass, state, {
    tolerance: TOLERANCE * unit,
    maxIterations,
    slack: 1e-13 * sumOfSquares(y.data),
    memory: Math.min(30, 8 + x.length),
    hopeless: (trial) => exceeds(trial, 3 * RUNAWAY),
  });
  const outcome = exceeds(step, RUNAWAY) ? 'runaway' : converged ? 'converged' : 'unfinished';
  const { basis, ridges, timeEffects } = step;
  const slopes = step.next.slice(0, x.length);
  return {
    basis,
    ridges,
    timeEffects,
    slopes,
    singularValues: step.components.values,
    iterations: cautious + iterations,
    outcome,
  };
}
