import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type Failure, fromFailure } from '../../engine/contract/errors';
import { type Batch, type Executor, openBatch } from '../../engine/contract/task';

/** Threads claim indexes from `next`, a shared counter, so a slow index holds nobody up. */
export interface Share {
  readonly batch: Batch;
  readonly next: Int32Array;
}

export interface ShareReport {
  readonly outputs: readonly (readonly [index: number, output: unknown])[];
  readonly failure?: Failure;
}

export interface Pool {
  readonly executor: Executor;
  /** Starts the workers now, where they would otherwise start with the first long batch. */
  warm(): void;
  close(): Promise<void>;
}

/** Work expected to end sooner than this is not worth copying to another thread. */
const WORTH_SHARING_MS = 25;
const WORTH_STARTING_MS = 250;
/** How often the calling thread pauses to take in the workers' outputs. */
const LISTEN_EVERY_MS = 50;

const takeInMessages = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export const defaultThreads = (): number => availableParallelism();

/** The calling thread works too, so `threads` - 1 workers are started. */
export function createPool(threads = defaultThreads(), script = join(__dirname, 'worker.js')): Pool {
  let workers: Worker[] = [];
  let busy = false;

  function warm(): void {
    while (workers.length < threads - 1) {
      const worker = new Worker(script);
      // A batch in progress reports the error; an idle worker that dies is replaced when next needed.
      worker.on('error', () => (workers = workers.filter((other) => other !== worker)));
      worker.unref();
      workers.push(worker);
    }
  }

  async function close(): Promise<void> {
    await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
  }

  const executor: Executor = async (batch, deliver) => {
    const next = new Int32Array(new SharedArrayBuffer(4));
    const step = openBatch(batch);
    let outstanding = batch.count;
    let failure: Error | undefined;
    let wake = (): void => undefined;
    let helpers: Worker[] = [];

    const onReport = (report: ShareReport): void => {
      for (const [index, output] of report.outputs) deliver(index, output);
      outstanding -= report.outputs.length;
      if (report.failure) failure ??= fromFailure(report.failure);
      wake();
    };
    const onError = (error: Error): void => {
      failure ??= error;
      wake();
    };
    const recruit = (): void => {
      warm();
      busy = true;
      helpers = [...workers];
      for (const worker of helpers) {
        worker.on('message', onReport).on('error', onError).ref();
        worker.postMessage({ batch, next } satisfies Share);
      }
    };

    const started = performance.now();
    let listened = started;
    try {
      if (batch.heavy && batch.count > 1 && threads > 1 && !busy) recruit();
      for (let index; !failure && (index = Atomics.add(next, 0, 1)) < batch.count; outstanding--) {
        const output = step(index);
        deliver(index, output instanceof Promise ? await output : output);
        const now = performance.now();
        const remainingMs = ((now - started) / (index + 1)) * (batch.count - index - 1);
        const worthwhile = now - started > 5 && remainingMs > (workers.length ? WORTH_SHARING_MS : WORTH_STARTING_MS);
        if (threads > 1 && !busy && worthwhile) recruit();
        if (now - listened < LISTEN_EVERY_MS) continue;
        await takeInMessages();
        listened = now;
      }
      while (outstanding > 0 && !failure) await new Promise<void>((resolve) => (wake = resolve));
      if (failure) throw failure;
    } finally {
      for (const worker of helpers) worker.off('message', onReport).off('error', onError).unref();
      // After a failure, workers may still hold indexes whose outputs the next batch must not receive.
      if (helpers.length && outstanding > 0) await close();
      if (helpers.length) busy = false;
    }
  };

  return { executor, warm, close };
}
