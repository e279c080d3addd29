import { type Matrix, matrix, subtract } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { bfgs } from '../../../numerics/quasi-newton';
import { dot, largestMagnitude, norm } from '../../../numerics/vector';
import { descend, type Model } from '../descent';
import { addSlopes, cellsOf, times } from '../grid';
import { balancedLeastSquares, principalFit } from '../principal-fit';
import { commonComponent, componentOf, type LowRank, type Structure } from '../structure';
import { debias, decomposeFilled, fillFrom, impute, observedResiduals } from './imputation';
import { ordinarySlopes, slopeScores, solveKept, whitened } from '../slopes';
import { type Completion, type FactorFit, gammaAt, isBalanced, knownIn, type Problem } from './problem';
import { projected, withSsr } from './problem';
import type { Imputer } from './sweeps';

/** A fit is degenerate when some |λ_i'f_t| exceeds this multiple of the largest observed |y − x'β|. */
const WILD = 10;

export const imputerOf = (problem: Problem, shrink?: number): Imputer => ({
  observed: problem.observed,
  known: knownIn(problem),
  rank: problem.rank,
  shrink,
});

function fitOf(problem: Problem, slopes: Float64Array, structure: Structure): FactorFit {
  const { loadings, factors } = structure;
  const residuals = observedResiduals(imputerOf(problem), gammaAt(problem, slopes), structure);
  return { slopes, loadings, factors, ...withSsr(residuals), iterations: 0, converged: true };
}

/** The minimiser itself, over the slopes too when `free`; it starts from `near`, or else from 30 EM sweeps. */
function exactFit(problem: Problem, slopes: Float64Array, bounded: boolean, free: boolean, near?: LowRank): FactorFit {
  const { observed, cells } = problem;
  const imputer = imputerOf(problem);
  const gamma = gammaAt(problem, slopes);
  const regressors = free ? problem.x : [];
  const model: Model = (move, component) => {
    const scores = addSlopes(times(observed, subtract(component, gamma)), regressors, move);
    return { loss: dot(scores.data, scores.data) / 2, scores, weights: observed, regressors };
  };
  const structure = near ? { ...decomposeFilled(imputer, gamma), ...near } : impute(imputer, gamma, 0, 30);
  const found = descend(
    {
      model,
      known: imputer.known,
      tolerance: (1e-7 * norm(gamma.data)) / Math.sqrt(cells),
      maxIterations: 200,
      bound: bounded ? WILD * largestMagnitude(gamma.data) : Infinity,
      profileUnits: true,
    },
    { slopes: new Float64Array(regressors.length), structure },
  );
  const reached = free ? slopes.map((slope, k) => slope + found.slopes[k]) : slopes;
  const wild = WILD * largestMagnitude(gammaAt(problem, reached).data);
  return {
    ...fitOf(problem, reached, found.structure),
    iterations: found.iterations,
    converged: found.outcome === 'converged',
    degenerate: found.outcome === 'runaway' || largestMagnitude(commonComponent(found.structure).data) > wild,
  };
}

/** Algorithm 2 at given slopes, with the value of eq. 6 and the soft fill, from which a nearby call can start. */
function softFit(problem: Problem, slopes: Float64Array, nu: number, fill?: Matrix): [FactorFit, number, Matrix] {
  const imputer = imputerOf(problem);
  const { observed, known } = imputer;
  const gamma = gammaAt(problem, slopes);
  const soft = impute({ ...imputer, shrink: nu }, fill ? fillFrom(gamma, observed, fill) : gamma, 1e-20, 2000);
  const filled = fillFrom(gamma, observed, componentOf(debias(imputer, gamma, soft), known));
  const structure = decomposeFilled(imputer, filled);
  return [fitOf(problem, slopes, structure), withSsr(subtract(filled, componentOf(structure, known))).ssr, soft.filled];
}

function noFactorFit(problem: Problem, slopes: Float64Array): FactorFit {
  const { rows, cols } = problem.y;
  const none = { loadings: matrix(rows, 0), factors: matrix(cols, 0) };
  return { slopes, ...none, ...withSsr(gammaAt(problem, slopes)), iterations: 0, converged: true };
}

/** The factors at given slopes. */
export function fitAt(problem: Problem, completion: Completion, slopes: Float64Array, near?: LowRank): FactorFit {
  if (problem.rank === 0) return noFactorFit(problem, slopes);
  if (isBalanced(problem)) return { ...principalFit(problem, slopes), iterations: 0, converged: true };
  if (completion.kind === 'exact') return exactFit(problem, slopes, completion.bounded, false, lowRankOf(near));
  if (completion.kind === 'soft') return softFit(problem, slopes, completion.nu)[0];
  return fitOf(problem, slopes, impute(imputerOf(problem), gammaAt(problem, slopes), 1e-8, 1000));
}

const lowRankOf = (fit?: LowRank): LowRank | undefined => fit && { loadings: fit.loadings, factors: fit.factors };

/** W, only as precisely as a step needs it. */
const stepMoments = (problem: Problem, fit: LowRank): Matrix =>
  gramOfColumns(cellsOf(projected(problem, fit, problem.x, 1e-5)));

const MOST_EM_MOVES = 40;

function emLeastSquares(problem: Problem, start: Float64Array): FactorFit {
  let fit = fitAt(problem, { kind: 'em' }, start);
  for (let iterations = 0; ; iterations++) {
    const scores = slopeScores(problem.x, fit.residuals);
    const step = solveKept(stepMoments(problem, fit), scores);
    const converged = dot(step, scores) <= (1e-5 * fit.ssr) / problem.cells;
    if (converged || iterations === MOST_EM_MOVES) return { ...fit, iterations, converged };
    const slopes = fit.slopes.map((slope, k) => slope + step[k]);
    fit = fitAt(problem, { kind: 'em' }, slopes);
  }
}

/** Minimises eq. 6 in units of standard errors. The fill moves with the slopes, so the gradient is by differences. */
function softLeastSquares(problem: Problem, start: Float64Array, nu: number): FactorFit {
  const [first, , firstFill] = softFit(problem, start, nu);
  const variance = first.ssr / problem.cells;
  const { slopesAt } = whitened(stepMoments(problem, first), start, Math.sqrt(variance));
  let fill = firstFill;
  const valueAt = (move: Float64Array): number => {
    const [, value, next] = softFit(problem, slopesAt(move), nu, fill);
    fill = next;
    return value / (2 * variance);
  };
  const width = 0.02;
  const found = bfgs(
    (move, gradient) => {
      const shifted = (k: number, by: number): number => valueAt(move.map((at, j) => (j === k ? at + by : at)));
      for (let k = 0; k < move.length; k++) gradient[k] = (shifted(k, width) - shifted(k, -width)) / (2 * width);
      return valueAt(move);
    },
    new Float64Array(start.length),
    { gradientTolerance: 1e-3, maxIterations: 100 },
  );
  return {
    ...softFit(problem, slopesAt(found.x), nu, fill)[0],
    iterations: found.iterations,
    converged: found.converged,
  };
}

/** The least squares estimator (eqs 2, 3 and 6), from the slopes `start`. */
export function leastSquares(problem: Problem, completion: Completion, start: Float64Array, near?: LowRank): FactorFit {
  if (problem.x.length === 0) return fitAt(problem, completion, start, near);
  if (problem.rank === 0) return noFactorFit(problem, ordinarySlopes(problem.y, problem.x));
  if (isBalanced(problem)) return balancedLeastSquares(problem, start);
  if (completion.kind === 'exact') return exactFit(problem, start, completion.bounded, true, lowRankOf(near));
  return completion.kind === 'em' ? emLeastSquares(problem, start) : softLeastSquares(problem, start, completion.nu);
}

/** Algorithm 5: a fixed number of regressions on x̃, from the nuclear-norm slopes. */
export function postNuclear(problem: Problem, completion: Completion, start: Float64Array, steps: number): FactorFit {
  let fit = fitAt(problem, completion, start);
  for (let step = 0; step < steps && !fit.degenerate; step++) {
    fit = fitAt(problem, completion, ordinarySlopes(problem.y, projected(problem, fit)), fit);
  }
  return { ...fit, iterations: steps };
}
