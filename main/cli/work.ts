import type { Host } from '../../engine/contract/task';
import type { Table } from '../../engine/panel/table';
import { createPool } from '../jobs/pool';
import { type ImportFlags, readData } from './import-flags';
import { readJson } from './inputs';
import { progressBar } from './progress';

export interface WorkFlags extends ImportFlags {
  readonly data?: string;
  /** The description of the job array that this run is a task of. */
  readonly job?: string;
  readonly threads?: number;
  readonly timing?: boolean;
}

async function readInputs(flags: WorkFlags): Promise<{ id?: string; table?: Table }> {
  if (flags.job === undefined)
    return { table: flags.data === undefined ? undefined : await readData(flags.data, flags) };
  const { openJob } = await import('../../projects/export/job-array');
  return openJob(await readJson(flags.job, 'job file'), flags.data);
}

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

/** Reads the data, and gives them to `work` with threads and a progress bar. */
export async function withData<T>(
  flags: WorkFlags,
  work: (table: Table | undefined, host: Host, job?: string) => Promise<T>,
): Promise<T> {
  const started = performance.now();
  const { id, table } = await readInputs(flags);
  const read = performance.now();
  const pool = createPool(flags.threads);
  const { onProgress, clear } = progressBar();
  const result = await work(table, { executor: pool.executor, onProgress }, id).finally(clear).finally(pool.close);
  if (flags.timing) console.error(`read ${seconds(read - started)} s, estimate ${seconds(performance.now() - read)} s`);
  return result;
}
