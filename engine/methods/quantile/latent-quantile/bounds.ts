import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, submatrix } from '../../../numerics/matrix';
import { rowGram } from '../../../numerics/products';
import { dot, extent } from '../../../numerics/vector';
import type { Covariates } from './covariates';
import { chargesOf, type Iterate, type Problem, type Setting, spectralNorm } from './problem';

/**
 * Lower bounds on the objective, from nearly feasible scores. The least change first gives each covariate in use, or
 * over its limit, exactly its charge: dividing alone would make a small charge all but impossible to certify.
 * A bound that cannot reach `wanted` is given up, as 0. `moments` is X'X, if it is at hand.
 */
export function lowerBounds(
  problem: Problem,
  { tau, nu1, nu2 }: Setting,
  covariates: Covariates,
  moments?: Matrix,
): (iterate: Iterate, wanted: number) => number {
  const { x, y, squared, lowRank } = problem;
  const { heap, all } = covariates;
  const charges = chargesOf(problem, nu1);
  const free = all.filter((j) => charges[j] === 0);
  const result = heap.reserve(y.length);
  const factorize = (held: number[]) => ({
    held,
    factor: orderedCholesky(moments ? submatrix(moments, held, held) : rowGram(submatrix(x, held)), 1e-12),
  });
  let last: ReturnType<typeof factorize> | undefined;
  const correct = (theta: Float64Array): void => {
    const pulls = covariates.times(result);
    const held = [...free, ...all.filter((j) => charges[j] > 0 && (theta[j] !== 0 || Math.abs(pulls[j]) > charges[j]))];
    if (held.length === 0) return;
    if (last?.held.join() !== held.join()) last = factorize(held);
    const { factor } = last;
    const kept = Array.from(factor.kept, (k) => held[k]);
    const targets = kept.map((j) => Math.sign(theta[j] || pulls[j]) * charges[j]);
    // Most scores sit on a bound, so about half of a change is clipped away: early rounds overshoot to make up for it.
    (squared ? [1] : [1.8, 1.8, 1]).forEach((stride, round) => {
      const reached = round ? covariates.times(result, kept) : kept.map((j) => pulls[j]);
      const shortfalls = targets.map((target, k) => stride * (target - reached[k]));
      covariates.addTo(result, choleskySolve(factor, shortfalls), kept);
      if (stride > 1) heap.kernels.clipEach(result, y.length, tau - 1, tau);
    });
  };
  return (iterate, wanted) => {
    heap.write(result, iterate.scores);
    correct(iterate.theta);
    const scores = heap.read(result, y.length);
    const [least, most] = extent(scores);
    let excess = squared ? 1 : Math.max(1, most / tau, least / (tau - 1));
    covariates
      .times(result)
      .forEach((pull, j) => (excess = Math.max(excess, charges[j] && Math.abs(pull) / charges[j])));
    if (!squared && dot(scores, y) / excess < wanted) return 0;
    if (lowRank) excess = Math.max(excess, spectralNorm(problem, scores) / (y.length * nu2));
    return dot(scores, y) / excess - (squared ? dot(scores, scores) / (4 * excess ** 2) : 0);
  };
}
