import { type Matrix, matrix } from './matrix';
import { recompose, type Svd, thresholdSingularValues, truncatedSvd } from './svd';

/** A convex quadratic function of a matrix. */
export interface QuadraticLoss {
  readonly rows: number;
  readonly cols: number;
  /** A bound on its curvature. */
  readonly lipschitz: number;
  gradient(g: Float64Array, out: Float64Array): void;
}

export interface Shrunk {
  readonly g: Matrix;
  readonly components: Svd;
  readonly iterations: number;
  readonly converged: boolean;
}

export interface ShrinkOptions {
  /** Stops when a subgradient is under this share of the curvature times the size of G. */
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly start?: Matrix;
}

/** The least penalty at which the solution is zero. */
export function vanishingPenalty(loss: QuadraticLoss): number {
  const slope = matrix(loss.rows, loss.cols);
  loss.gradient(new Float64Array(slope.data.length), slope.data);
  return truncatedSvd(slope, 1).values[0];
}

interface Point {
  readonly g: Float64Array;
  readonly slope: Float64Array;
}

/** The gradient is affine, so that at the extrapolated point Z comes without evaluating it. Writes Z - ∇f(Z) / τ. */
function descend(target: Float64Array, now: Point, last: Point, momentum: number, tau: number): void {
  const { g, slope } = now;
  const { g: g0, slope: slope0 } = last;
  const length = 1 / tau;
  for (let i = 0; i < target.length; i++) {
    target[i] = g[i] + momentum * (g[i] - g0[i]) - length * (slope[i] + momentum * (slope[i] - slope0[i]));
  }
}

function measure(next: Point, now: Point, last: Point, momentum: number, tau: number) {
  const { g: g2, slope: slope2 } = next;
  const { g, slope } = now;
  const { g: g0, slope: slope0 } = last;
  let moved = 0;
  let bent = 0;
  let turned = 0;
  let size = 0;
  let downhill = 0;
  for (let i = 0; i < g.length; i++) {
    const step = g2[i] - g[i] - momentum * (g[i] - g0[i]);
    const change = slope2[i] - slope[i] - momentum * (slope[i] - slope0[i]);
    moved += step * step;
    bent += step * change;
    turned += (change - tau * step) * (change - tau * step);
    size += g2[i] * g2[i];
    downhill += step * (g2[i] - g[i]);
  }
  return { curvature: moved && bent / moved, subgradient: Math.sqrt(turned), size: Math.sqrt(size), downhill };
}

/**
 * Minimises the loss plus `penalty` times the sum of singular values, by accelerated proximal gradient with
 * backtracking (Beck and Teboulle 2009) and restarts (O'Donoghue and Candès 2015).
 */
export function minimizeNuclear(loss: QuadraticLoss, penalty: number, options: ShrinkOptions): Shrunk {
  const { rows, cols, lipschitz } = loss;
  const target = matrix(rows, cols);
  const slopes = [0, 1, 2].map(() => new Float64Array(rows * cols));
  let now: Point = { g: options.start?.data ?? new Float64Array(rows * cols), slope: slopes[0] };
  loss.gradient(now.g, now.slope);
  let last = now;
  let components: Svd | undefined;
  let [tau, weight, momentum] = [lipschitz, 1, 0];
  for (let iterations = 1; ;) {
    descend(target.data, now, last, momentum, tau);
    components = thresholdSingularValues(target, penalty / tau, components);
    const g = recompose(components);
    const next = { g: g.data, slope: slopes[iterations % 3] };
    loss.gradient(next.g, next.slope);
    const { curvature, subgradient, size, downhill } = measure(next, now, last, momentum, tau);
    if (curvature > tau && tau < lipschitz) {
      tau = Math.min(lipschitz, Math.max(curvature, tau / 0.8));
      continue;
    }
    const converged = subgradient <= options.tolerance * tau * size + 1e-13 * penalty;
    if (converged || iterations >= options.maxIterations) return { g, components, iterations, converged };
    if (downhill < 0) weight = 1;
    const nextWeight = (1 + Math.sqrt(1 + 4 * weight * weight)) / 2;
    [momentum, weight] = [(weight - 1) / nextWeight, nextWeight];
    // A failed step costs a decomposition, so a longer one is tried only when there is room to spare.
    if (curvature < 0.3 * tau) tau = Math.max(0.8 * tau, 1e-3 * lipschitz);
    [last, now] = [now, next];
    iterations++;
  }
}
