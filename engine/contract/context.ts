import type { Random } from '../numerics/random';
import type { MethodInfo } from './method';
import type { Notes } from './notes';
import type { Result } from './result';
import type { Spec } from './spec';
import type { Task } from './task';

export interface Progress {
  readonly label: string;
  /** From 0 to 1. */
  readonly fraction: number;
}

export interface MapOptions<Output> {
  /** Shown beside the progress bar. */
  readonly label: string;
  /** Names the random streams; by default the task's id, so two calls of one task see the same draws. */
  readonly stream?: string;
  /** Each index is long, so other threads join at once, without timing the first. */
  readonly heavy?: boolean;
  /** Called as outputs arrive, in no fixed order. */
  readonly onOutput?: (output: Output, index: number) => void;
}

/** Seeded randomness, threads and progress. A host cancels by ending the thread, so nothing here polls. */
export interface Workspace {
  /** A stream fixed by the specification's seed and `purpose`. */
  random(purpose: string): Random;
  /** Runs `task` for each index below `count`, on the worker pool when that pays. Outputs are in index order. */
  map<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    count: number,
    options: MapOptions<Output>,
  ): Promise<Output[]>;
  progress(label: string, fraction: number): void;
}

/** What a method may use beside its data and options. */
export interface RunContext extends Workspace {
  readonly notes: Notes;
  /** True when only the tables' estimates and their inference will be read; costly side tables may be left out. */
  readonly brief: boolean;
  /** Another method's declaration. */
  method(id: string): MethodInfo;
  /** Runs another specification on the same table. */
  run(spec: Spec): Promise<Result>;
}
