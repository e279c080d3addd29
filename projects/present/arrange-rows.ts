import type { RowChoice } from './comparison';
import { inOrder, type TableLayout } from './layout';
import { formatFixed } from './numbers';
import { type TableCell, type TableModel, textCell } from './table';

/** Gives a table of one row a key the layout's title, notes, rows and digits. */
export function arrangeRows(
  table: TableModel,
  keys: readonly string[],
  layout: TableLayout,
): { table: TableModel; rows: RowChoice[] } {
  const { title, notes, digits, hidden } = layout;
  const rowOf = new Map(keys.map((key, place) => [key, table.rows[place].cells]));
  const renamed = new Map(layout.renamed);
  const counts = table.columns.map((_, column) =>
    table.rows.every(({ cells }) => Number.isInteger(cells[column].value ?? 0)),
  );
  const rounded = (cell: TableCell, column: number): TableCell =>
    digits === null || cell.value === undefined || counts[column]
      ? cell
      : { ...cell, text: formatFixed(cell.value, digits) };
  const choices = inOrder(keys, layout).map((key) => ({ key, label: rowOf.get(key)![0].text }));
  const rows = choices
    .filter(({ key }) => !hidden.includes(key))
    .map(({ key, label }) => ({
      cells: rowOf
        .get(key)!
        .map((cell, column) => (column ? rounded(cell, column) : textCell(renamed.get(key) || label))),
    }));
  return {
    table: { ...table, title, rows, notes: notes?.split('\n').filter((line) => line.trim()) ?? table.notes },
    rows: choices,
  };
}
