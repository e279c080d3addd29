import { entry, type Matrix, scaleColumns, subtract, tabulateMatrix } from '../../numerics/matrix';
import { crossProduct, gramOfColumns, multiply, multiplyVector } from '../../numerics/products';
import { recompose, type Svd, truncatedSvd } from '../../numerics/svd';
import { difference, dot } from '../../numerics/vector';
import { addSlopes, cellsOf } from './grid';
import { slopeScores, solveKept } from './slopes';
import type { LowRank } from './structure';

// Least squares on a balanced panel, where principal components give the factors at any slopes (Bai 2009).

export interface PrincipalFit extends LowRank {
  readonly slopes: Float64Array;
  readonly components: Svd;
  readonly residuals: Matrix;
  readonly ssr: number;
}

export interface BalancedProblem {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  readonly rank: number;
}

export function principalFit({ y, x, rank }: BalancedProblem, slopes: Float64Array, near?: Svd): PrincipalFit {
  const gamma = addSlopes(y, x, slopes, -1);
  const components = truncatedSvd(gamma, rank, near);
  const residuals = subtract(gamma, recompose(components));
  const loadings = scaleColumns(components.u, components.values);
  return { slopes, components, loadings, factors: components.v, residuals, ssr: dot(residuals.data, residuals.data) };
}

/**
 * Half the Hessian of the sum of squares, to first order in the residuals, from thin products alone: W = Σ x̃x̃'
 * with x̃ = M_Λ X M_F.
 */
function projectedMoments(x: readonly Matrix[], moments: Matrix, { u, v }: Svd): Matrix {
  const onFactors = x.map((one) => multiply(one, v));
  const [a, b, c] = [onFactors, x.map((one) => crossProduct(one, u)), onFactors.map((one) => crossProduct(u, one))].map(
    (parts) => gramOfColumns(cellsOf(parts)),
  );
  return tabulateMatrix(
    x.length,
    x.length,
    (j, k) => entry(moments, j, k) - entry(a, j, k) - entry(b, j, k) + entry(c, j, k),
  );
}

/** The BFGS update of a Hessian for a `step` over which the gradient rose by `change`. */
function updated(hessian: Matrix, step: Float64Array, change: Float64Array): Matrix {
  const image = multiplyVector(hessian, step);
  const [assumed, found] = [dot(step, image), dot(step, change)];
  if (!(found > 1e-3 * assumed)) return hessian;
  return tabulateMatrix(
    hessian.rows,
    hessian.cols,
    (j, k) => entry(hessian, j, k) + (change[j] * change[k]) / found - (image[j] * image[k]) / assumed,
  );
}

export interface Converging {
  readonly iterations: number;
  readonly converged: boolean;
}

const MOST_STEPS = 2000;

/**
 * Steps β += W⁻¹ Σ x e. Once they are under a third of a standard error the basin is settled, and secant updates
 * of W take over. `tolerance` bounds the last step, in standard errors.
 */
export function balancedLeastSquares(
  problem: BalancedProblem,
  start: Float64Array,
  { tolerance = 1e-9, near }: { readonly tolerance?: number; readonly near?: Svd } = {},
): PrincipalFit & Converging {
  const { x, y } = problem;
  const moments = gramOfColumns(cellsOf(x));
  const rounding = 1e-27 * dot(y.data, y.data);
  let fit = principalFit(problem, start, near);
  let scores = slopeScores(x, fit.residuals);
  let hessian = projectedMoments(x, moments, fit.components);
  for (let iterations = 0; iterations < MOST_STEPS; iterations++) {
    const from = fit;
    const step = solveKept(hessian, scores);
    const [gain, variance] = [dot(step, scores), from.ssr / y.data.length];
    if (gain <= tolerance ** 2 * variance + rounding) return { ...fit, iterations, converged: true };
    for (let halvings = 0; ; halvings++) {
      fit = principalFit(
        problem,
        step.map((move, k) => from.slopes[k] + move),
        from.components,
      );
      if (fit.ssr <= from.ssr * (1 + 1e-12)) break;
      if (halvings === 30) return { ...from, iterations, converged: gain <= 1e-8 * variance };
      for (let k = 0; k < step.length; k++) step[k] /= 2;
    }
    const next = slopeScores(x, fit.residuals);
    const change = difference(scores, next);
    hessian = gain < 0.1 * variance ? updated(hessian, step, change) : projectedMoments(x, moments, fit.components);
    scores = next;
  }
  return { ...fit, iterations: MOST_STEPS, converged: false };
}
