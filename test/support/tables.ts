import type { Table } from '../../engine';
import { findColumn, type NumberColumn, numberColumn, rowsWhere, takeRows, withColumn } from '../../engine/panel/table';

type Numbers = Record<string, number>;

export const valuesOf = (table: Table, name: string) => (findColumn(table, name) as NumberColumn).values;

/** A table of numbers as one object a row. */
export const recordsOf = (table: Table): Numbers[] =>
  Array.from({ length: table.rows }, (_, row) =>
    Object.fromEntries(table.columns.map((column) => [column.name, (column as NumberColumn).values[row]])),
  );

export function filtered(table: Table, keep: (record: Numbers) => boolean) {
  const records = recordsOf(table);
  return takeRows(
    table,
    rowsWhere(table.rows, (row) => keep(records[row])),
  );
}

export const withValues = (table: Table, name: string, valueOf: (record: Numbers) => number) =>
  withColumn(table, numberColumn(name, Float64Array.from(recordsOf(table), valueOf)));
