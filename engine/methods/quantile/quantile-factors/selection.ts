import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { counted, rounded } from '../../../contract/wording';
import type { Matrix } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { placeOfLeast } from '../../factors/factor-number';
import { findSpike, iterate, type Run, startingFactors } from './iterate';
import type { Options } from './options';

export interface Problem {
  readonly x: Matrix;
  readonly options: Options;
  readonly seed: number;
}

interface Request {
  readonly tau: number;
  readonly count: number;
}

export interface Runs extends Problem {
  /** Each is run from every start. */
  readonly requests: readonly Request[];
}

export interface Selected {
  readonly tau: number;
  readonly fit: Run;
  /** What the rule looked at: one fit for the rank rule, and one of each size for the criterion. */
  readonly trials: readonly Run[];
  readonly threshold?: number;
}

/** A random start depends on its number alone, so a quantile's fit is the same whichever others are asked for. */
export const openRuns =
  ({ x, options, seed, requests }: Runs) =>
  (index: number): Run => {
    const { tau, count } = requests[Math.floor(index / options.starts)];
    const run = index % options.starts;
    const random = Random.streams(seed, 'start')(run);
    return iterate(x, tau, startingFactors(x, count, run === 0 ? options.start : 'random', random), options);
  };

export const runTask = defineTask('quantile-factors/run', openRuns);

function bestRun(runs: readonly Run[]): Run {
  const sound = runs.filter((run) => !findSpike(run));
  const eligible = sound.length ? sound : runs;
  return eligible[placeOfLeast(eligible.map(({ objective }) => objective))];
}

function requireStrength({ eigenvalues }: Run, tau: number, wanted: number): void {
  const found = eigenvalues.filter((sigma) => sigma > 1e-20 * eigenvalues[0]).length;
  if (found >= wanted) return;
  if (found === 0) {
    throw new InputError(
      `At quantile ${tau} the fit is zero everywhere, as when most values are zero. Try another quantile.`,
    );
  }
  throw new InputError(`At quantile ${tau} the fit has only ${counted(found, 'factor')}, so no more can be reported.`, [
    { label: `Use ${counted(found, 'factor')}`, patch: { options: { factors: found } } },
  ]);
}

export const criterionValues = (trials: readonly Run[], threshold: number): number[] =>
  trials.map(({ objective }, place) => objective + (place + 1) * threshold);

/** Equation (7), or Remark 3.3. */
function applyRule(
  { x, options }: Problem,
  tau: number,
  trials: readonly Run[],
): { count: number; threshold?: number } {
  if (typeof options.factors === 'number') return { count: options.factors };
  if (options.factors === 'ic') {
    const density = (x.rows + x.cols) / (x.rows * x.cols);
    const threshold = options.thresholdScale * (options.threshold ?? -density * Math.log(density));
    return { count: 1 + placeOfLeast(criterionValues(trials, threshold)), threshold };
  }
  requireStrength(trials[0], tau, 1);
  const sigma = trials[0].eigenvalues;
  const threshold = options.thresholdScale * (options.threshold ?? sigma[0] / Math.cbrt(Math.min(x.rows, x.cols)));
  const count = sigma.filter((value) => value > threshold).length;
  if (count > 0) return { count, threshold };
  throw new InputError(
    `At quantile ${tau} no factor passes the threshold of ${rounded(threshold)}; the strongest has ${rounded(sigma[0])}. Lower it.`,
    [{ label: "Use the paper's threshold", patch: { options: { threshold: null, thresholdScale: null } } }],
  );
}

/** Chooses the number of factors at each quantile and fits it. `execute` runs every index of a batch. */
export async function selectFactors(
  problem: Problem,
  quantiles: readonly number[],
  execute: (runs: Runs, count: number) => Run[] | Promise<Run[]>,
): Promise<Selected[]> {
  const { factors, maxFactors, starts } = problem.options;
  const fitAll = async (requests: Request[]): Promise<Run[]> => {
    const runs = await execute({ ...problem, requests }, requests.length * starts);
    return requests.map((_, k) => bestRun(runs.slice(k * starts, (k + 1) * starts)));
  };
  const sizes = factors === 'ic' ? range(maxFactors).map((k) => k + 1) : [factors === 'rank' ? maxFactors : factors];
  const tried = await fitAll(quantiles.flatMap((tau) => sizes.map((count) => ({ tau, count }))));
  const choices = quantiles.map((tau, q) => {
    const trials = tried.slice(q * sizes.length, (q + 1) * sizes.length);
    return { tau, trials, ...applyRule(problem, tau, trials) };
  });
  const untried = choices.filter(({ count }) => !sizes.includes(count));
  const refits = await fitAll(untried.map(({ tau, count }) => ({ tau, count })));
  return choices.map((choice) => {
    const { tau, trials, count, threshold } = choice;
    const fit = trials[sizes.indexOf(count)] ?? refits[untried.indexOf(choice)];
    requireStrength(fit, tau, count);
    return { tau, fit, trials, threshold };
  });
}
