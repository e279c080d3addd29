// The engine process. It only hands out threads and tables, so it always answers at once.

import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import type { Column, Table } from '../../engine/panel/table';
import {
  CHUNK_BYTES,
  digest,
  headerHash,
  sharedColumn,
  splitColumn,
  type TableInfo,
} from '../../projects/store/columns';
import { columnCache, columnWeight } from './column-cache';
import type { EngineCalls, HostCalls, SupervisorCalls, ThreadCalls } from './protocol';
import { connect, type Connection, type Port } from './rpc';

interface Thread extends Connection<ThreadCalls> {
  readonly worker: Worker;
  job: number;
}

const MOST_IDLE_THREADS = 3;
const ignore = (): void => undefined;

/** Electron's utility process has `parentPort`; a child of Node has `send`. */
function hostPort(): Port {
  const parentPort = process.parentPort as Electron.ParentPort | undefined;
  if (parentPort) {
    return {
      send: (message) => parentPort.postMessage(message),
      listen: (receive) => parentPort.on('message', ({ data }) => receive(data)),
    };
  }
  process.on('disconnect', () => process.exit());
  return { send: (message) => process.send?.(message), listen: (receive) => process.on('message', receive) };
}

const columns = columnCache();
/** The thread used last is at the end: its code is the warmest. */
const idle: Thread[] = [];
const busy = new Map<number, Thread>();
const host = connect<HostCalls>(hostPort(), { run, cancel } satisfies EngineCalls).remote;

/** SQLite has no checksums, so the cells are checked against their id: a damaged file must not give a wrong number. */
async function fetchColumn(id: string, rows: number): Promise<Column> {
  const header = await host.header(id);
  const [column, hash] = [sharedColumn(header, rows), headerHash(header)];
  const { bytes } = splitColumn(column);
  for (let place = 0, start = 0; start < bytes.length; place++, start += CHUNK_BYTES) {
    const chunk = await host.chunk(id, place, Math.min(CHUNK_BYTES, bytes.length - start));
    bytes.set(chunk, start);
    hash.update(chunk);
  }
  if (digest(hash) === id) return column;
  throw new InputError(
    `The column ${quoted(column.name)} is damaged in the project file. Open an earlier copy of the project, or import the data into a new one.`,
  );
}

async function keep(info: TableInfo, table: Table): Promise<void> {
  for (const [index, { id }] of info.columns.entries()) {
    void columns.obtain(id, async () => table.columns[index], columnWeight(table.rows));
    if (await host.hasColumn(id)) continue;
    const { header, bytes } = splitColumn(table.columns[index]);
    for (let place = 0, start = 0; start < bytes.length; place++, start += CHUNK_BYTES) {
      await host.putChunk(id, place, bytes.slice(start, start + CHUNK_BYTES));
    }
    await host.putColumn(id, header);
  }
  await host.putTable(info);
}

function end(thread: Thread, reason: Error): void {
  if (idle.includes(thread)) idle.splice(idle.indexOf(thread), 1);
  busy.delete(thread.job);
  thread.close(reason);
  void thread.worker.terminate();
}

function startThread(): Thread {
  const worker = new Worker(join(__dirname, 'job-thread.js'));
  const port: Port = { send: (message) => worker.postMessage(message), listen: (on) => worker.on('message', on) };
  const calls: SupervisorCalls = {
    progress: (progress) => void host.progress(thread.job, progress).catch(ignore),
    part: (part) => void host.part(thread.job, part).catch(ignore),
    info: (id) => host.info(id),
    column: (id, rows) => columns.load(id, () => fetchColumn(id, rows), columnWeight(rows)),
    keep,
  };
  const thread: Thread = { ...connect<ThreadCalls>(port, calls), worker, job: 0 };
  worker.on('error', ({ message }: Error) => end(thread, new Error(`The computation stopped: ${message}`)));
  worker.on('exit', () => end(thread, new Error('The computation stopped unexpectedly.')));
  return thread;
}

/** Every job has its own thread, so a quick one never waits for a long one. */
async function run(job: number, kind: string, input: unknown): Promise<unknown> {
  const thread = idle.pop() ?? startThread();
  busy.set((thread.job = job), thread);
  if (idle.length === 0 && busy.size < MOST_IDLE_THREADS) idle.push(startThread());
  try {
    return await thread.remote.run(kind, input);
  } finally {
    if (busy.delete(job) && idle.push(thread) > MOST_IDLE_THREADS) end(idle[0], new Error('Not needed.'));
  }
}

function cancel(job: number): void {
  const thread = busy.get(job);
  if (thread) end(thread, new Error('Cancelled.'));
}

idle.push(startThread());
