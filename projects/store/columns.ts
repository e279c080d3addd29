import { createHash, type Hash } from 'node:crypto';
import type { Column, NumberColumn, NumberFormat, TextColumn } from '../../engine/panel/table';

/** What pickers and lists need to know of a stored column. `id` is a hash of its contents. */
export interface ColumnInfo {
  readonly id: string;
  readonly name: string;
  readonly label?: string;
  readonly kind: Column['kind'];
  readonly format?: NumberFormat;
  readonly missing: number;
}

/** A stored table. `id` is a hash of its columns, so a stored table never changes. */
export interface TableInfo {
  readonly id: string;
  readonly rows: number;
  readonly columns: readonly ColumnInfo[];
}

/** A column without its cells. */
export type ColumnHeader = Omit<NumberColumn, 'values'> | Omit<TextColumn, 'codes'>;

/** Cells are stored, and cross between processes, in pieces of this size. */
export const CHUNK_BYTES = 4 << 20;

export const digest = (hash: Hash): string => hash.digest('hex').slice(0, 32);

export const fingerprint = (...parts: string[]): string => digest(createHash('sha256').update(parts.join('')));

/** The hash of a column so far. With its cells added, its digest is the column's id. */
export function headerHash(header: ColumnHeader): Hash {
  const fields = Object.entries(header).filter(([, value]) => value !== undefined);
  return createHash('sha256').update(JSON.stringify(fields.sort(([a], [b]) => (a < b ? -1 : 1))));
}

export function splitColumn(column: Column): { header: ColumnHeader; bytes: Uint8Array } {
  const { values, codes, ...header } = column as Column & { values?: Float64Array; codes?: Int32Array };
  const cells = (values ?? codes)!;
  return { header: header as ColumnHeader, bytes: new Uint8Array(cells.buffer, cells.byteOffset, cells.byteLength) };
}

/** A column of zeros, in memory that threads share. */
export const sharedColumn = (header: ColumnHeader, rows: number): Column =>
  header.kind === 'text'
    ? { ...header, codes: new Int32Array(new SharedArrayBuffer(4 * rows)) }
    : { ...header, values: new Float64Array(new SharedArrayBuffer(8 * rows)) };

function countMissing(column: Column): number {
  let missing = 0;
  if (column.kind === 'text') for (let row = 0; row < column.codes.length; row++) missing += +(column.codes[row] < 0);
  else for (let row = 0; row < column.values.length; row++) missing += +Number.isNaN(column.values[row]);
  return missing;
}

export function describeColumn(column: Column): ColumnInfo {
  const { header, bytes } = splitColumn(column);
  return {
    id: digest(headerHash(header).update(bytes)),
    name: column.name,
    label: column.label,
    kind: column.kind,
    format: column.kind === 'number' ? column.format : undefined,
    missing: countMissing(column),
  };
}
