import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { gramOfColumns } from '../../../numerics/products';
import type { Random } from '../../../numerics/random';
import { norm } from '../../../numerics/vector';
import { cellsOf } from '../grid';
import { type Instruments, minimumDistance } from './instrumented';
import { fitAt, imputerOf, leastSquares, postNuclear } from './least-squares';
import { whitened } from '../slopes';
import type { IfeOptions } from './options';
import { type Completion, type FactorFit, gammaAt, isBalanced, isSound, type Problem } from './problem';
import { plugInShrinkage, validatedShrinkage } from './shrinkage';

export interface Search extends Pick<IfeOptions, 'estimator' | 'postSteps' | 'completion' | 'nu' | 'starts'> {
  /** The nuclear-norm slopes. */
  readonly start: Float64Array;
  readonly instruments?: Instruments;
}

export interface Estimated {
  readonly problem: Problem;
  readonly completion: Completion;
  readonly fit: FactorFit;
  /** Where every start ended, the nuclear-norm start first. */
  readonly ends: readonly FactorFit[];
  /** The exact fit that was given up for EM. */
  readonly abandoned?: FactorFit;
}

interface Attempt {
  readonly problem: Problem;
  readonly search: Search;
  readonly completion: Completion;
}

/** A move that changes y − x'β by about its own size. */
function randomStart(problem: Problem, centre: Float64Array, random: Random): Float64Array {
  const size = norm(gammaAt(problem, centre).data) / Math.sqrt(centre.length);
  return whitened(gramOfColumns(cellsOf(problem.x)), centre, size).slopesAt(random.normals(centre.length));
}

const fitFromStart = defineTask('ife/start', ({ problem, search, completion }: Attempt) => (index, random) => {
  const start = index === 0 ? search.start : randomStart(problem, search.start, random);
  if (search.estimator === 'nuclear') return fitAt(problem, completion, start);
  if (search.estimator === 'post-nuclear') return postNuclear(problem, completion, start, search.postSteps);
  if (search.instruments) return minimumDistance(problem, completion, start, search.instruments);
  return leastSquares(problem, completion, start);
});

async function chooseCompletion(problem: Problem, search: Search, workspace: Workspace): Promise<Completion> {
  const { completion, nu, start } = search;
  if (isBalanced(problem) || problem.rank === 0) return { kind: 'exact', bounded: false };
  if (completion === 'em') return { kind: 'em' };
  if (completion !== 'soft') return { kind: 'exact', bounded: completion === 'auto' };
  if (typeof nu === 'number') return { kind: 'soft', nu };
  const choose = nu === 'cv' ? validatedShrinkage : plugInShrinkage;
  return { kind: 'soft', nu: await choose(imputerOf(problem), gammaAt(problem, start), workspace) };
}

/** The lowest sound fit; ties within rounding go to the earlier start. */
function lowest(ends: readonly FactorFit[]): FactorFit {
  const sound = ends.filter(isSound);
  return (sound.length ? sound : ends).reduce((best, fit) => (fit.ssr < best.ssr * (1 - 1e-9) ? fit : best));
}

/** The uncorrected estimate. Under `auto`, EM takes over where the exact search finds no finite minimum. */
export async function estimate(problem: Problem, search: Search, workspace: Workspace): Promise<Estimated> {
  const count = 1 + (search.estimator === 'ls' && problem.rank > 0 ? search.starts : 0);
  async function attempt(completion: Completion): Promise<Estimated> {
    const ends = await workspace.map(fitFromStart, { problem, search, completion }, count, { label: 'Fitting' });
    return { problem, completion, ends, fit: lowest(ends) };
  }
  const first = await attempt(await chooseCompletion(problem, search, workspace));
  if (isSound(first.fit) || first.completion.kind !== 'exact' || !first.completion.bounded) return first;
  return { ...(await attempt({ kind: 'em' })), abandoned: first.fit };
}
