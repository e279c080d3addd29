import { InputError } from '../../engine/contract/errors';
import { listed, quoted, suggestion } from '../../engine/contract/wording';
import type { Column, Table } from '../../engine/panel/table';
import type { ImportOptions } from './options';

export type FileFormat = 'text' | 'excel' | 'stata' | 'spss' | 'r' | 'parquet';
export type StoredCell = string | number | boolean;

/** Until it is answered, an analysis that uses one of `columns` is refused. */
export interface ColumnQuestion {
  readonly option: 'decimal' | 'dateOrder' | 'types';
  readonly columns: readonly string[];
  readonly example: string;
  /** For `types`: what the example is if it is a spreadsheet's count of days. */
  readonly date?: string;
}

/** It changes names and no number, so the likeliest reading, the first, stands until it is answered. */
export interface EncodingQuestion {
  readonly option: 'encoding';
  readonly readings: readonly { readonly encoding: string; readonly text: string }[];
}

/** Something the file leaves open. */
export type Question = ColumnQuestion | EncodingQuestion;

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
  /** Stata's .a to .z. */
  readonly missingCode?: (row: number) => string | undefined;
  /** What an SPSS file declares missing; the range includes its ends. */
  readonly userMissing?: { readonly values?: readonly (number | string)[]; readonly range?: readonly number[] };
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

/** The sheet of this name, or else of this number; the first when none is asked for. */
export function chooseSheet(sheets: readonly string[], asked: string | undefined): string {
  if (asked === undefined) return sheets[0];
  const loosely = (name: string): boolean => name.trim().toLowerCase() === asked.trim().toLowerCase();
  const sheet = sheets.find((name) => name === asked) ?? sheets.find(loosely) ?? sheets[Number(asked) - 1];
  if (sheet !== undefined) return sheet;
  throw new InputError(`It has no sheet ${quoted(asked)}. ${suggestion(asked, sheets)}`);
}

export const leftOut = (names: readonly string[]): string[] =>
  names.length ? [`Left out ${listed(names.map(quoted))}, where a cell is not one number or text.`] : [];
