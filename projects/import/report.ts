import type { Column, Table } from '../../engine/panel/table';
import type { ImportOptions } from './options';

export type FileFormat = 'text' | 'excel' | 'stata' | 'spss' | 'r' | 'parquet';
export type StoredCell = string | number | boolean;

/** Something the file leaves open. Until it is answered, an analysis that uses one of `columns` is refused. */
export interface Question {
  readonly option: 'decimal' | 'dateOrder';
  readonly columns: readonly string[];
  readonly example: string;
}

/** How a file was read, as plain JSON. */
export interface ImportReport {
  readonly format: FileFormat;
  /** The value that each option took, whether given or guessed. */
  readonly settings: ImportOptions;
  readonly sheets?: readonly string[];
  /** What was left out or reinterpreted, and could change a result. */
  readonly warnings: readonly string[];
  readonly questions: readonly Question[];
}

/** A column under the name it has in the file, which may be blank or repeated. */
export interface SourceColumn {
  readonly column: Column;
  /** The file's own value, where the column holds another: a code declared missing, or a cell of a mixed column. */
  readonly stored?: (row: number) => StoredCell | undefined;
}

/** What a reader returns. */
export interface Reading extends Partial<Omit<ImportReport, 'format'>> {
  readonly rows: number;
  readonly columns: readonly SourceColumn[];
}

export interface Imported {
  readonly table: Table;
  readonly report: ImportReport;
  /** One for each column of the table. */
  readonly sources: readonly SourceColumn[];
}
