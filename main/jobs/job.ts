import type { Host } from '../../engine/contract/task';
import type { Table } from '../../engine/panel/table';
import type { TableInfo } from '../../projects/store/columns';

/** What a job may use on its thread. It is the engine's `Host` too: `runSpec(spec, table, job)`. */
export interface Job<Part = never> extends Required<Host> {
  /** A stored table, in memory that all threads share. */
  table(id: string): Promise<Table>;
  /** Stores a table in the project. It lasts while some item's body holds the id. */
  keep(table: Table): Promise<TableInfo>;
  /** Streams a piece of the output to the caller's `onPart`. */
  emit(part: Part): void;
}

/** Input, output and parts cross threads and processes, so they are plain data. Cancel ends the thread. */
export type JobKind<Input, Output, Part> = (input: Input, job: Job<Part>) => Output | Promise<Output>;

export const defineJob = <Input, Output, Part = never>(
  run: JobKind<Input, Output, Part>,
): JobKind<Input, Output, Part> => run;
