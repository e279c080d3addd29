import { attempt, InputError } from '../../../engine/contract/errors';
import { type CellOutcome, type Grid, gridSize } from '../../../engine/contract/grid';
import { range } from '../../../engine/numerics/vector';
import { jointTest } from '../../../engine/studies/grid/joint-test';
import { cellsOf, streamGrid } from '../../../engine/studies/grid/run';
import type { TableInfo } from '../../../projects/store/columns';
import { resultKey, type ResultKey } from '../../../projects/store/result-key';
import { defineJob } from '../job';

export type FinishedCell = readonly [index: number, outcome: CellOutcome];

/** Each cell's result key, or why its specification is refused. Hashing thousands is too slow for the main process. */
export const gridKeys = defineJob(({ grid, table }: { grid: Grid; table?: TableInfo }): (ResultKey | string)[] => {
  const cellAt = cellsOf(grid);
  return range(gridSize(grid)).map((index) => {
    const key = attempt(() => resultKey(cellAt(index), table));
    return key instanceof InputError ? key.message : key;
  });
});

/** Each batch is one transaction in the project file. */
const BATCH_MS = 300;

export const gridCells = defineJob<{ grid: Grid; table?: string; indexes: readonly number[] }, void, FinishedCell[]>(
  async ({ grid, table, indexes }, job) => {
    const finished: FinishedCell[] = [];
    let sent = performance.now();
    await streamGrid(
      { grid, indexes, table: table === undefined ? undefined : await job.table(table) },
      job,
      (index, outcome) => {
        finished.push([index, outcome]);
        if (performance.now() - sent < BATCH_MS) return;
        job.emit(finished.splice(0));
        sent = performance.now();
      },
    );
    job.emit(finished);
  },
);

export const gridJointTest = defineJob(
  async ({ table, ...rest }: Omit<Parameters<typeof jointTest>[0], 'table'> & { table: string }, job) =>
    jointTest({ ...rest, table: await job.table(table) }, job),
);
