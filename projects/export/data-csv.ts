import type { Table } from '../../engine/panel/table';
import { toCsv } from '../present/formats/csv';

/** A data set as CSV, with every digit of every number. */
export function dataToCsv({ rows, columns }: Table): string {
  const lines = [toCsv([columns.map(({ name }) => name)])];
  for (let row = 0; row < rows; row++) {
    lines.push(
      toCsv([
        columns.map((column) => (column.kind === 'text' ? column.levels[column.codes[row]] : column.values[row])),
      ]),
    );
  }
  return lines.join('');
}
