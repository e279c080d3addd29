import { Random } from '../numerics/random';
import type { Progress, Workspace } from './context';

/**
 * Work that splits by index: draws, deletions, starts, grid cells. `prepare` runs once a thread and returns
 * the function for one index. Input and output cross threads, so they are plain data and typed arrays.
 * An output must not depend on which indexes its thread ran before: warm-start from the input only.
 */
export interface Task<Input, Output> {
  readonly id: string;
  readonly prepare: (input: Input) => (index: number, random: Random) => Output | Promise<Output>;
}

const tasks = new Map<string, Task<never, unknown>>();

/** Call at the top level of a module, so that worker threads know the task too. */
export function defineTask<Input, Output>(id: string, prepare: Task<Input, Output>['prepare']): Task<Input, Output> {
  const task = { id, prepare };
  tasks.set(id, task);
  return task;
}

/** One call of `Workspace.map`, as plain data. */
export interface Batch {
  readonly taskId: string;
  readonly input: unknown;
  readonly count: number;
  readonly seed: number;
  readonly stream: string;
  readonly heavy?: boolean;
}

/** The function that computes one index of `batch` on this thread. Each index has its own random stream. */
export function openBatch({ taskId, input, seed, stream }: Batch): (index: number) => unknown {
  const task = tasks.get(taskId);
  if (!task) throw new Error(`The task ${taskId} is not defined on this thread.`);
  const step = task.prepare(input as never);
  const streamAt = Random.streams(seed, stream);
  return (index) => step(index, streamAt(index));
}

/** Runs every index of a batch, in any order and on any thread, handing each output to `deliver`. */
export type Executor = (batch: Batch, deliver: (index: number, output: unknown) => void) => Promise<void>;

export const serialExecutor: Executor = async (batch, deliver) => {
  const step = openBatch(batch);
  for (let index = 0; index < batch.count; index++) {
    const output = step(index);
    deliver(index, output instanceof Promise ? await output : output);
  }
};

/** What the program around the engine supplies. */
export interface Host {
  readonly executor?: Executor;
  readonly onProgress?: (progress: Progress) => void;
}

export function createWorkspace(seed: number, { executor = serialExecutor, onProgress }: Host = {}): Workspace {
  return {
    random: (purpose) => Random.streams(seed, purpose)(-1),
    progress: (label, fraction) => onProgress?.({ label, fraction }),
    async map(task, input, count, { label, stream = task.id, heavy, onOutput }) {
      const outputs = new Array<never>(count);
      if (count === 0) return outputs;
      const reportEvery = Math.ceil(count / 200);
      let done = 0;
      await executor({ taskId: task.id, input, count, seed, stream, heavy }, (index, output) => {
        outputs[index] = output as never;
        onOutput?.(output as never, index);
        if (++done % reportEvery === 0) onProgress?.({ label, fraction: done / count });
      });
      return outputs;
    },
  };
}
