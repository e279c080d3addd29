import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { formatValue, isTimeFormat } from '../../engine/panel/dates';
import type { Column, NumberColumn, Table } from '../../engine/panel/table';
import { csvField } from '../present/formats/csv';
import { type ColumnHeader, sharedColumn, splitColumn } from '../store/columns';

const ROWS_A_PIECE = 10_000;
const MOST_SPELLED = 20_000;
const [QUOTE, COMMA, NEWLINE] = [34, 44, 10];

/** What a CSV file cannot say of a table. With it, the file reads back exactly. */
export interface DataLayout {
  readonly rows: number;
  readonly columns: readonly (ColumnHeader & { readonly spelled?: readonly (readonly [number, string])[] })[];
}

/** Dates and periods are written out, unless two would then look alike. */
function spellings(column: NumberColumn): [number, string][] | undefined {
  const distinct = isTimeFormat(column.format) ? [...new Set(column.values)].filter(Number.isFinite) : [];
  if (distinct.length === 0 || distinct.length > MOST_SPELLED) return undefined;
  const spelled = distinct.map((value): [number, string] => [value, csvField(formatValue(value, column))]);
  return new Set(spelled.map(([, text]) => text)).size === distinct.length ? spelled : undefined;
}

const levelField = (level: string): string => csvField(level) || '""';

function fieldWriter(column: Column): (row: number) => string {
  if (column.kind === 'text') {
    const fields = column.levels.map(levelField);
    return (row) => fields[column.codes[row]] ?? '';
  }
  const spelled = new Map(spellings(column));
  return (row) => spelled.get(column.values[row]) ?? csvField(column.values[row]);
}

/** A data set as CSV, with every digit of every number. */
export function dataToCsv({ rows, columns }: Table): Uint8Array {
  const writers = columns.map(fieldWriter);
  const pieces = [Buffer.from(`${columns.map(({ name }) => csvField(name)).join(',')}\n`)];
  for (let from = 0; from < rows; from += ROWS_A_PIECE) {
    let text = '';
    for (let row = from; row < Math.min(rows, from + ROWS_A_PIECE); row++)
      text += `${writers.map((write) => write(row)).join(',')}\n`;
    pieces.push(Buffer.from(text));
  }
  return Buffer.concat(pieces);
}

export const dataLayout = ({ rows, columns }: Table): DataLayout => ({
  rows,
  columns: columns.map((column) => ({
    ...splitColumn(column).header,
    ...(column.kind === 'number' && { spelled: spellings(column) }),
  })),
});

/** Gives the value or code of a field as it stands in the file; undefined for one that `dataToCsv` cannot have written. */
function fieldReader(header: DataLayout['columns'][number]): (field: string) => number | undefined {
  if (header.kind === 'text') {
    const codes = new Map<string, number>([
      ['', -1],
      ...header.levels.map((level, code) => [levelField(level), code] as const),
    ]);
    return (field) => codes.get(field);
  }
  const spelled = header.spelled?.map(([value, text]) => [text, value] as const) ?? [];
  const known = new Map<string, number>([['', NaN], ['Inf', Infinity], ['-Inf', -Infinity], ...spelled]);
  return (field) => known.get(field) ?? (Number.isNaN(Number(field)) ? undefined : Number(field));
}

/** Reads back what `dataToCsv` wrote. Nothing is guessed, so the table is the same in every release. */
export function csvToData(bytes: Buffer, layout: DataLayout, name: string): Table {
  const columns = layout.columns.map(({ spelled: _, ...header }) => sharedColumn(header, layout.rows));
  const cells = columns.map((column) => (column.kind === 'text' ? column.codes : column.values));
  const readers = layout.columns.map(fieldReader);
  const changed = (row: number): InputError =>
    new InputError(`${quoted(name)} was changed after it was written: see its row ${row + 1}.`);
  let [row, column, start, inQuotes] = [-1, 0, 0, false];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) inQuotes = !inQuotes;
    if (inQuotes || (bytes[at] !== COMMA && bytes[at] !== NEWLINE)) continue;
    const endsRow = bytes[at] === NEWLINE;
    if (endsRow !== (column === columns.length - 1) || row >= layout.rows) throw changed(Math.max(0, row));
    if (row >= 0) {
      // Version control may have turned the line ends into Windows's.
      const value = readers[column](bytes.toString('utf8', start, endsRow && bytes[at - 1] === 13 ? at - 1 : at));
      if (value === undefined) throw changed(row);
      cells[column][row] = value;
    }
    [row, column, start] = endsRow ? [row + 1, 0, at + 1] : [row, column + 1, at + 1];
  }
  if (row !== layout.rows) throw changed(Math.max(0, row));
  return { rows: layout.rows, columns };
}
