import type { Progress } from '../../engine/contract/context';
import type { Column, Table } from '../../engine/panel/table';
import type { ColumnHeader, TableInfo } from '../../projects/store/columns';

// The host (jobs.ts) owns the project file, the engine process (engine.ts) the tables in memory,
// and each job has a thread of that process (job-thread.ts). These are the calls that each answers.

export interface HostCalls {
  progress(job: number, progress: Progress): void;
  part(job: number, part: unknown): void;
  info(table: string): TableInfo;
  header(column: string): ColumnHeader;
  chunk(column: string, place: number, length: number): Uint8Array;
  hasColumn(column: string): boolean;
  putChunk(column: string, place: number, bytes: Uint8Array): void;
  putColumn(column: string, header: ColumnHeader): void;
  putTable(info: TableInfo): void;
}

export interface EngineCalls {
  run(job: number, kind: string, input: unknown): Promise<unknown>;
  cancel(job: number): void;
}

export interface SupervisorCalls {
  progress(progress: Progress): void;
  part(part: unknown): void;
  info(table: string): Promise<TableInfo>;
  column(id: string, rows: number): Promise<Column>;
  keep(info: TableInfo, table: Table): Promise<void>;
}

export interface ThreadCalls {
  run(kind: string, input: unknown): Promise<unknown>;
}
