import { findFixedPoint, type Step } from '../../../numerics/fixed-point';
import { copyOf, type Matrix, matrix, scaleColumns, subtract, transpose } from '../../../numerics/matrix';
import { crossProduct, gram, multiply, multiplyTransposed } from '../../../numerics/products';
import { qr } from '../../../numerics/qr';
import { regressRows } from '../../../numerics/row-regression';
import { type Svd, truncatedSvd } from '../../../numerics/svd';
import { countPresent, dot } from '../../../numerics/vector';
import { zeroFilled } from '../components';
import type { Options } from './options';

// Jin, Miao and Su (2021), section 2.1. Panels are series by periods, with NaN in the missing cells.

/** A filled panel and its leading singular triplets. */
export interface Filled {
  readonly z: Matrix;
  readonly components: Svd;
}

export interface Completion extends Filled {
  readonly iterations: number;
  readonly converged: boolean;
}

export type Stopping = Pick<Options, 'iterations' | 'tolerance' | 'maxIterations'>;

/** The steps after which the start's share in the error is under 0.001 (Remark 2). */
export const paperSteps = (share: number): number =>
  share >= 1 ? 0 : Math.max(1, Math.floor(Math.log(0.001) / Math.log(1 - share) + 1e-9));

export const observedShare = ({ data }: Matrix): number => countPresent(data) / data.length;

export function initialFit(x: Matrix, share: number, rank: number): Filled {
  const z = zeroFilled(x, share);
  return { z, components: truncatedSvd(z, rank) };
}

function holesOf({ data }: Matrix): Int32Array {
  const holes = new Int32Array(data.length - countPresent(data));
  for (let cell = 0, found = 0; found < holes.length; cell++) if (Number.isNaN(data[cell])) holes[found++] = cell;
  return holes;
}

/** Writes the entries of Λ F' into the holes of `z`. */
function fillInPlace({ cols, data }: Matrix, holes: Int32Array, loadings: Matrix, factors: Matrix): void {
  const rank = factors.cols;
  const [left, right] = [loadings.data, factors.data];
  for (let h = 0; h < holes.length; h++) {
    const i = Math.floor(holes[h] / cols);
    const t = holes[h] - i * cols;
    let value = 0;
    for (let k = 0; k < rank; k++) value += left[i * rank + k] * right[t * rank + k];
    data[holes[h]] = value;
  }
}

export function emSteps(x: Matrix, start: Filled, steps: number): Filled {
  if (steps === 0) return start;
  const [z, holes] = [copyOf(x), holesOf(x)];
  let { components } = start;
  for (let step = 0; step < steps; step++) {
    fillInPlace(z, holes, scaleColumns(components.u, components.values), components.v);
    components = truncatedSvd(z, components.values.length, components);
  }
  return { z, components };
}

const squaredNorm = ({ data }: Matrix): number => dot(data, data);

/** Λ F', with orthonormal columns in Λ. */
interface Product {
  readonly loadings: Matrix;
  readonly factors: Matrix;
}

/** The size of the change from one product to the next, split into its parts inside and outside the new span. */
function relativeChange(from: Product, to: Product): number {
  const turn = crossProduct(to.loadings, from.loadings);
  const inside = subtract(to.factors, multiplyTransposed(from.factors, turn));
  const outside = subtract(from.loadings, multiply(to.loadings, turn));
  const change = squaredNorm(inside) + dot(gram(outside).data, gram(from.factors).data);
  return change && Math.sqrt(change / squaredNorm(to.factors));
}

/** Once a sweep changes the fit by less than this share, its basin is taken as settled. */
const SETTLED = 1e-3;
const MOST_HASTENED = 150;

/** The factors that the sweeps tend to, by Anderson acceleration; undefined unless it gets there. */
function hasten(
  [x, byPeriod]: Matrix[],
  start: Matrix,
  { tolerance, maxIterations }: Omit<Stopping, 'iterations'>,
): { factors: Matrix; iterations: number } | undefined {
  const { rows, cols } = start;
  const filled = zeroFilled(x);
  const sweep = (state: Float64Array): Step => {
    const factors = matrix(rows, cols, state);
    const loadings = regressRows(x, factors);
    // The sum of squared residuals, less that of the data.
    return {
      next: regressRows(byPeriod, loadings).data,
      objective: -dot(loadings.data, multiply(filled, factors).data),
    };
  };
  const { step, iterations, converged } = findFixedPoint(sweep, start.data, {
    tolerance: tolerance * Math.sqrt(squaredNorm(start) / start.data.length),
    maxIterations,
    slack: 1e-13 * squaredNorm(filled),
    memory: 8,
  });
  return converged ? { factors: matrix(rows, cols, step.next), iterations } : undefined;
}

/** Alternating least squares has the fixed points of EM, and is not slowed by long gaps as EM is. */
function alternate(
  x: Matrix,
  { components }: Filled,
  done: number,
  { tolerance, maxIterations }: Stopping,
): Completion {
  const byPeriod = transpose(x);
  let fit: Product = { loadings: components.u, factors: scaleColumns(components.v, components.values) };
  let iterations = done;
  let converged = false;
  let hastened = false;
  for (; iterations < maxIterations - 1 && !converged; iterations++) {
    const loadings = qr(regressRows(x, fit.factors)).q;
    const next = { loadings, factors: regressRows(byPeriod, loadings) };
    const change = relativeChange(fit, next);
    converged = change <= tolerance;
    fit = next;
    if (converged || hastened || change > SETTLED || iterations + MOST_HASTENED + 4 > maxIterations) continue;
    hastened = true;
    const limit = hasten([x, byPeriod], fit.factors, { tolerance, maxIterations: MOST_HASTENED });
    if (!limit) continue;
    // Plain sweeps follow, and they alone decide convergence.
    const span = qr(regressRows(x, limit.factors)).q;
    fit = { loadings: span, factors: regressRows(byPeriod, span) };
    iterations += limit.iterations + 1;
  }
  // The last step is one of EM, which also normalises.
  const z = copyOf(x);
  fillInPlace(z, holesOf(x), fit.loadings, fit.factors);
  return {
    z,
    components: truncatedSvd(z, components.values.length, components),
    iterations: iterations + 1,
    converged,
  };
}

export function complete(x: Matrix, rank: number, stopping: Stopping): Completion {
  const share = observedShare(x);
  const start = initialFit(x, share, rank);
  const steps = typeof stopping.iterations === 'number' ? stopping.iterations : paperSteps(share);
  if (share === 1) return { ...start, iterations: steps, converged: true };
  if (stopping.iterations !== 'converge' || rank === 0) {
    return { ...emSteps(x, start, steps), iterations: steps, converged: true };
  }
  const warmUp = Math.min(steps, stopping.maxIterations - 1);
  return alternate(x, emSteps(x, start, warmUp), warmUp, stopping);
}

/** The mean over observed cells of the squared distance from `common`. */
export function meanSquaredResidual({ data }: Matrix, common: Matrix): number {
  let squares = 0;
  for (let i = 0; i < data.length; i++) if (!Number.isNaN(data[i])) squares += (data[i] - common.data[i]) ** 2;
  return squares / countPresent(data);
}
