import { defineTask } from '../../../contract/task';
import { lassoPath } from './lasso';
import { type Iterate, noLatent, type Problem, type Setting, type Solution, spectralNorm } from './problem';
import { splittingSolver, type Stopping } from './splitting';

/** The fit with no latent part, which is the whole solution for any ν₂ from `ceiling` up. */
export interface Sparse extends Solution {
  readonly ceiling: number;
}

export const sparseTask = defineTask(
  'latent-quantile/sparse',
  ({ problem, paths }: { problem: Problem; paths: readonly { tau: number; penalties: readonly number[] }[] }) =>
    (index): Sparse[] =>
      lassoPath(problem, paths[index].tau, paths[index].penalties).map((fit) => ({
        ...fit,
        ceiling: problem.lowRank ? spectralNorm(problem, fit.scores) / problem.y.length : 0,
      })),
);

/** Fits in a row, each started from the one before. */
export interface Walk {
  readonly stops: readonly { readonly setting: Setting; readonly sparse?: Sparse }[];
  readonly start?: Iterate;
}

export interface Walks extends Stopping {
  readonly problem: Problem;
  readonly walks: readonly Walk[];
}

export function openWalks({ problem, walks, ...stopping }: Walks): (index: number) => Solution[] {
  const solve = splittingSolver(problem);
  const zero = {
    theta: new Float64Array(problem.x.rows),
    latent: noLatent(problem),
    scores: new Float64Array(problem.y.length),
  };
  return (index) => {
    let last = walks[index].start;
    return walks[index].stops.map(({ setting, sparse }) => {
      if (sparse && setting.nu2 >= sparse.ceiling) return sparse;
      last ??= sparse && { ...sparse, scores: sparse.scores.map((score) => (score * setting.nu2) / sparse.ceiling) };
      const found = solve(setting, last ?? zero, stopping);
      last = found;
      // Ties can hide from the ceiling that no latent part is needed.
      const needless = sparse && found.gap < stopping.tol && sparse.objective <= found.objective;
      return needless ? { ...sparse, gap: found.gap, iterations: found.iterations } : found;
    });
  };
}

export const walkTask = defineTask('latent-quantile/walk', openWalks);
