import { type Matrix, matrix, scaleColumns } from '../../../numerics/matrix';
import { multiplyTransposed } from '../../../numerics/products';
import { qr } from '../../../numerics/qr';
import { regressColumns, regressRows } from '../../../numerics/row-regression';
import { recompose, type Svd, truncatedSvd } from '../../../numerics/svd';
import { countPresent } from '../../../numerics/vector';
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

/** Zeros in the missing cells, and the rest divided by `share`. */
export function zeroFilled({ rows, cols, data }: Matrix, share = 1): Matrix {
  const z = new Float64Array(data.length);
  for (let i = 0; i < z.length; i++) z[i] = data[i] / share || 0;
  return matrix(rows, cols, z);
}

export function initialFit(x: Matrix, share: number, rank: number): Filled {
  const z = zeroFilled(x, share);
  return { z, components: truncatedSvd(z, rank) };
}

/** Overwrites `common` with the observed cells, and decomposes it. */
function refill({ data }: Matrix, common: Matrix, near: Svd): Filled {
  const z = common.data;
  for (let i = 0; i < z.length; i++) if (!Number.isNaN(data[i])) z[i] = data[i];
  return { z: common, components: truncatedSvd(common, near.values.length, near) };
}

export function emSteps(x: Matrix, start: Filled, steps: number): Filled {
  let fit = start;
  for (let step = 0; step < steps; step++) fit = refill(x, recompose(fit.components), fit.components);
  return fit;
}

function relativeChange({ data: from }: Matrix, { data: to }: Matrix): number {
  let change = 0;
  let size = 0;
  for (let i = 0; i < to.length; i++) {
    change += (to[i] - from[i]) * (to[i] - from[i]);
    size += to[i] * to[i];
  }
  return change && Math.sqrt(change / size);
}

/** Alternating least squares has the fixed points of EM, and is not slowed by long gaps as EM is. */
function alternate(x: Matrix, start: Filled, done: number, { tolerance, maxIterations }: Stopping): Completion {
  let factors = start.components.v;
  let common = recompose(start.components);
  let iterations = done;
  let converged = false;
  // The last step is one of EM, which also normalises.
  for (; iterations < maxIterations - 1 && !converged; iterations++) {
    const loadings = qr(regressRows(x, factors)).q;
    factors = regressColumns(x, loadings);
    const next = multiplyTransposed(loadings, factors);
    converged = relativeChange(common, next) <= tolerance;
    common = next;
  }
  return { ...refill(x, common, start.components), iterations: iterations + 1, converged };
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
  for (let i = 0; i < data.length; i++) squares += (data[i] - common.data[i] || 0) ** 2;
  return squares / countPresent(data);
}

export interface FactorModel {
  /** Periods x r, with F'F / T = I. */
  readonly factors: Matrix;
  /** Series x r; each column has a positive sum. */
  readonly loadings: Matrix;
  /** The diagonal of Λ'Λ / N. */
  readonly eigenvalues: Float64Array;
}

export function normalize({ u, values, v }: Svd): FactorModel {
  const root = Math.sqrt(v.rows);
  const sums = new Float64Array(values.length);
  for (let i = 0; i < u.data.length; i++) sums[i % sums.length] += u.data[i];
  const stretch = sums.map((total) => (total < 0 ? -root : root));
  const sizes = values.map((value, k) => value / stretch[k]);
  const eigenvalues = values.map((value) => value ** 2 / (u.rows * v.rows));
  return { factors: scaleColumns(v, stretch), loadings: scaleColumns(u, sizes), eigenvalues };
}
