import { matrix } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { type QuantileFit, quantileRegression } from '../../../numerics/quantile-regression';
import { range } from '../../../numerics/vector';
import { chargesOf, evaluate, noLatent, type Problem, type Solution } from './problem';

/** The regression on `chosen` covariates, with two rows of opposite sign to charge for each. */
function solveWithin(
  { x, y }: Problem,
  tau: number,
  charges: Float64Array,
  chosen: number[],
  last?: QuantileFit,
): QuantileFit {
  const [n, p] = [y.length, chosen.length];
  const design = matrix(n + 2 * p, p);
  chosen.forEach((j, k) => {
    for (let i = 0; i < n; i++) design.data[i * p + k] = x.data[j * n + i];
    design.data[(n + 2 * k) * p + k] = charges[j];
    design.data[(n + 2 * k + 1) * p + k] = -charges[j];
  });
  const outcome = new Float64Array(design.rows);
  outcome.set(y);
  const basis = Int32Array.from(chosen, (_, k) => last?.basis[k] ?? n + 2 * k);
  return quantileRegression(design, outcome, tau, { basis });
}

/**
 * Exact lasso quantile regressions, each started from the one before. A covariate joins the linear programme only
 * once its score exceeds its charge, so there may be more of them than rows.
 */
export function lassoPath(problem: Problem, tau: number, penalties: readonly number[]): Solution[] {
  const { x, y, spread } = problem;
  const n = y.length;
  const chosen = range(x.rows).filter((j) => problem.weights[j] === 0);
  let fit: QuantileFit | undefined;
  return penalties.map((nu1) => {
    const charges = chargesOf(problem, nu1);
    let joining: number[] = [];
    do {
      chosen.push(...joining);
      fit = solveWithin(problem, tau, charges, chosen, fit);
      const pulls = x.rows ? multiplyVector(x, fit.scores.subarray(0, n)) : [];
      const excess = (j: number): number => Math.abs(pulls[j]) - charges[j];
      const inside = new Set(chosen);
      joining = range(x.rows)
        .filter((j) => !inside.has(j) && excess(j) > 0)
        .sort((a, b) => excess(b) - excess(a))
        .slice(0, 30);
    } while (joining.length);
    const theta = new Float64Array(x.rows);
    const rounding = 1e-11 * spread * Math.sqrt(n);
    fit.coefficients.forEach((value, k) => (theta[chosen[k]] = Math.abs(value) > rounding ? value : 0));
    const estimate = { theta, latent: noLatent(problem), scores: fit.scores.slice(0, n) };
    return {
      ...estimate,
      ...evaluate(problem, { tau, nu1, nu2: 0 }, estimate),
      gap: fit.converged ? 0 : 1,
      iterations: 0,
    };
  });
}
