import type { Workspace } from '../../contract/context';
import { attempt, InputError } from '../../contract/errors';
import { defineTask } from '../../contract/task';

export const TREATED = -1;

/** One refit. Donors are named by their place in the pool. */
export interface RefitJob {
  /** The donor that plays the treated part, or `TREATED`. */
  readonly target: number;
  /** A donor to leave out as well. */
  readonly without?: number;
  /** The fit uses this many periods from the first. */
  readonly periods: number;
}

/** The target's gaps in every period, or why the fit was refused. */
export type Refit = Float64Array | string;
export type Refitter = (jobs: readonly RefitJob[], label: string) => Promise<Refit[]>;

/** The places of the donors that a job may use. */
export function poolOf({ target, without }: RefitJob, donors: number): number[] {
  const pool: number[] = [];
  for (let place = 0; place < donors; place++) if (place !== target && place !== without) pool.push(place);
  return pool;
}

/** Call at the top level of a module. A refit may throw an `InputError`, which becomes its refusal. */
export function defineRefits<Model>(
  id: string,
  prepare: (model: Model) => (job: RefitJob) => Float64Array,
): (model: Model, workspace: Workspace) => Refitter {
  const task = defineTask(id, ({ model, jobs }: { model: Model; jobs: readonly RefitJob[] }) => {
    const gaps = prepare(model);
    return (index): Refit => {
      const outcome = attempt(() => gaps(jobs[index]));
      return outcome instanceof InputError ? outcome.message : outcome;
    };
  });
  return (model, workspace) => (jobs, label) => workspace.map(task, { model, jobs }, jobs.length, { label });
}

/** The solver is finite in exact arithmetic, so this guards against data that rounding has ruined. */
export function requireConverged({ converged }: { readonly converged: boolean }): void {
  if (converged) return;
  throw new InputError(
    'The solver for the weights did not converge: the series are nearly collinear or differ hugely in scale. ' +
      'Take logs or per-head values, or exclude donors that repeat others.',
  );
}
