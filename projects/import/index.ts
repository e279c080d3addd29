import { readFile } from 'node:fs/promises';
import { type Column, numberColumn, type Table, textColumn } from '../../engine/panel/table';

const MISSING = new Set(['', 'NA', '.']);

function toColumn(name: string, cells: string[]): Column {
  const values = Float64Array.from(cells, (cell) =>
    MISSING.has(cell) ? NaN : Number(cell.replace(/^Inf$/i, 'Infinity')),
  );
  const strays = cells.flatMap((text, row) => (Number.isNaN(values[row]) && !MISSING.has(text) ? [{ row, text }] : []));
  if (strays.length <= cells.length / 20) return { ...numberColumn(name, values), strays };
  return textColumn(
    name,
    cells.map((cell) => (cell === '' ? null : cell)),
  );
}

/** Reads a comma-separated UTF-8 file with a header in its first line. */
export async function readTable(path: string): Promise<Table> {
  const [names, ...rows] = (await readFile(path, 'utf8'))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell) => cell.replace(/^"(.*)"$/, '$1')));
  const columns = names.map((name, place) =>
    toColumn(
      name,
      rows.map((cells) => cells[place]),
    ),
  );
  return { rows: rows.length, columns };
}
