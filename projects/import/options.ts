import type { DateOrder } from '../../engine/panel/time-text';

export type DecimalMark = '.' | ',';
export type ColumnType = 'number' | 'text' | 'time';

/** Corrections to what the importer would guess. Plain JSON, so a project can read its source again the same way. */
export interface ImportOptions {
  readonly sheet?: string;
  /** A WHATWG label, such as "windows-1252". */
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  /** The one mark allowed between thousands; "" allows none. */
  readonly thousands?: string;
  /** Counted from 1, blank lines included; 0 when the file has no header. */
  readonly headerLine?: number;
  /** Rows under the header, such as units, that are not data. */
  readonly subheaderRows?: number;
  /** Rows at the end, such as notes and totals, that are not data. */
  readonly footerRows?: number;
  /** Markers of a missing value, beside the usual ones. */
  readonly missing?: readonly string[];
  readonly dateOrder?: DateOrder;
  /** By column name. */
  readonly types?: Readonly<Record<string, ColumnType>>;
  /** Fills lines that have too few cells with missing values, instead of refusing them. */
  readonly padRows?: boolean;
  /** Keeps ids that differ only in letter case apart. */
  readonly matchCase?: boolean;
}
