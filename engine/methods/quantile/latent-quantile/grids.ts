import { range } from '../../../numerics/vector';
import type { Options } from './options';
import type { Problem } from './problem';

/** In the order given. A penalty with nothing to act on has the one value 0. */
export interface Grids {
  readonly tau: number;
  readonly nu1: readonly number[];
  readonly nu2: readonly number[];
}

const paper = {
  nu1: range(9).map((k) => 10 ** (-4 - k / 2)),
  nu2: range(7).map((k) => Number(`1e-${3 + k}`)),
};

export function gridsAt(tau: number, { y, units, periods, weights, lowRank }: Problem, options: Options): Grids {
  const n = y.length;
  const covariates = weights.length - Number(options.intercept);
  // What noise alone gives the largest score of a covariate, and the largest singular value of the scores.
  const scoreNoise = Math.sqrt((2 * tau * (1 - tau) * Math.log(2 * covariates)) / n);
  const spectralNoise =
    (Math.sqrt((tau * (1 - tau) * n) / (units * periods)) * (Math.sqrt(units) + Math.sqrt(periods))) / n;
  const auto = {
    nu1: range(7).map((k) => scoreNoise * 2 ** (2 - k)),
    nu2: range(6).map((k) => spectralNoise * 2 ** ((4 - k) / 2)),
  };
  const grid = (name: 'nu1' | 'nu2'): number[] => {
    const given = options[name];
    return given === 'auto' ? auto[name] : given === 'paper' ? paper[name] : [given].flat();
  };
  return { tau, nu1: weights.some(Boolean) ? grid('nu1') : [0], nu2: lowRank ? grid('nu2') : [0] };
}

/** Positions in a grid, from its largest value down. */
export const descending = (grid: readonly number[]): number[] => range(grid.length).sort((a, b) => grid[b] - grid[a]);
