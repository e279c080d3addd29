// A thread of the engine process. It runs one job at a time, and stays warm between them.

import { parentPort } from 'node:worker_threads';
import type { Column, Table } from '../../engine/panel/table';
import {
  type ColumnInfo,
  describeColumn,
  fingerprint,
  sharedColumn,
  splitColumn,
  type TableInfo,
} from '../../projects/store/columns';
import { columnCache, columnWeight } from './column-cache';
import type { Job, JobKind } from './job';
import * as kinds from './kinds';
import { createPool } from './pool';
import type { SupervisorCalls, ThreadCalls } from './protocol';
import { RecentCache } from './recent-cache';
import { connect, type Port } from './rpc';

const PROGRESS_EVERY_MS = 80;

const port: Port = {
  send: (message) => parentPort!.postMessage(message),
  listen: (receive) => parentPort!.on('message', receive),
};
const supervisor = connect<SupervisorCalls>(port, { run } satisfies ThreadCalls).remote;

// The engine's own caches key on these objects, so the same ones are handed out each time.
const columns = columnCache();
const tables = new RecentCache<Promise<Table>>(3);
const described = new WeakMap<Column, ColumnInfo>();

async function fetchTable(id: string): Promise<Table> {
  const { rows, columns: infos } = await supervisor.info(id);
  const fetchColumn = async (info: ColumnInfo): Promise<Column> => {
    const column = await columns.load(info.id, () => supervisor.column(info.id, rows), columnWeight(rows));
    described.set(column, info);
    return column;
  };
  return { rows, columns: await Promise.all(infos.map(fetchColumn)) };
}

function share(column: Column, rows: number): Column {
  const { header, bytes } = splitColumn(column);
  if (bytes.buffer instanceof SharedArrayBuffer) return column;
  const shared = sharedColumn(header, rows);
  splitColumn(shared).bytes.set(bytes);
  return shared;
}

async function keep({ rows, columns: given }: Table): Promise<TableInfo> {
  const infos = given.map((column) => described.get(column) ?? describeColumn(column));
  const info = { id: fingerprint(`${rows}:`, ...infos.map(({ id }) => id)), rows, columns: infos };
  const shared = given.map((column, i) =>
    columns.obtain(infos[i].id, async () => share(column, rows), columnWeight(rows)),
  );
  await supervisor.keep(info, { rows, columns: await Promise.all(shared) });
  return info;
}

let reported = 0;
const job: Job<unknown> = {
  executor: createPool().executor,
  onProgress(progress) {
    if (performance.now() - reported < PROGRESS_EVERY_MS) return;
    reported = performance.now();
    void supervisor.progress(progress);
  },
  table: (id) => tables.load(id, () => fetchTable(id)),
  keep,
  emit: (part) => void supervisor.part(part),
};

async function run(kind: string, input: unknown): Promise<unknown> {
  return (kinds as unknown as Record<string, JobKind<unknown, unknown, unknown>>)[kind](input, job);
}
