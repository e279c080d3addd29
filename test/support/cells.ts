import type { Table } from '../../engine';
import { isTimeFormat } from '../../engine/panel/dates';
import { findColumn } from '../../engine/panel/table';
import { isMissingAt, textAt } from '../../engine/prepare/formula/values';
import { importBytes, type ImportOptions } from '../../projects/import';

/** A column as plain values: numbers, text, times as they are spelled, and null for missing. */
export function cellsOf(table: Table, name: string) {
  const column = findColumn(table, name);
  return Array.from({ length: table.rows }, (_, row) => {
    if (isMissingAt(column, row)) return null;
    return column.kind === 'text' || isTimeFormat(column.format) ? textAt(column, row) : column.values[row];
  });
}

export const allCells = (table: Table) =>
  Object.fromEntries(table.columns.map(({ name }) => [name, cellsOf(table, name)]));

/** A table from CSV text, in which " / " may stand for a line break. */
export const csv = async (text: string, options?: ImportOptions) =>
  (await importBytes(text.replaceAll(' / ', '\n'), options)).table;
