import { range } from '../../engine/numerics/vector';
import { formatValue } from '../../engine/panel/dates';
import { type Column, type NumberColumn, type NumberFormat, type Table, valueLabel } from '../../engine/panel/table';

// A table as the data grid shows it.

export interface ColumnView {
  readonly name: string;
  readonly label?: string;
  readonly type: NumberFormat | 'number' | 'text';
  /** Plain numbers, which are set to the right. */
  readonly numeric: boolean;
  /** The characters that a wide cell takes. */
  readonly characters: number;
  readonly stray?: { readonly count: number; readonly row: number; readonly text: string };
  readonly doubt?: string;
}

export interface CellView {
  readonly text: string;
  /** The exact value, where `text` is rounded or is a label. */
  readonly exact?: string;
  readonly stray?: boolean;
}

export interface Window {
  readonly row: number;
  readonly rows: number;
  readonly column: number;
  readonly columns: number;
}

const SAMPLED_ROWS = 200;
const MOST_DECIMALS = 6;

const sampledRows = (rows: number): number[] =>
  range(Math.min(rows, SAMPLED_ROWS)).map((place) =>
    rows <= SAMPLED_ROWS ? place : Math.floor(((place * 0.618034) % 1) * rows),
  );

/** Enough decimals for the column's values as they were written, but no more than about five digits of a typical one. */
function decimalsOf({ values }: NumberColumn): number {
  const sampled = sampledRows(values.length).map((row) => Math.abs(values[row]));
  const first = values.findIndex((value) => Math.abs(value % 1) > 0);
  const sizes = [...sampled, Math.abs(values[first])]
    .filter((size) => size > 0 && size < Infinity)
    .sort((a, b) => a - b);
  const enough = Math.min(MOST_DECIMALS, Math.max(1, 4 - Math.floor(Math.log10(sizes[sizes.length >> 1] ?? 1))));
  return range(enough).find((decimals) => sizes.every((size) => Number(size.toFixed(decimals)) === size)) ?? enough;
}

type CellMaker = (row: number) => CellView | null;

function numberCells(column: NumberColumn): CellMaker {
  const strays = new Map(column.strays?.map(({ row, text }) => [row, text]));
  const decimals = column.format ? 0 : decimalsOf(column);
  return (row) => {
    const value = column.values[row];
    if (Number.isNaN(value)) return strays.has(row) ? { text: strays.get(row)!, stray: true } : null;
    const exact = formatValue(value, column);
    const label = valueLabel(column, value);
    if (label !== undefined) return { text: label, exact };
    if (column.format || !Number.isFinite(value)) return { text: exact.replace(/(?<=\d)T/, ' ') };
    const fixed = value.toFixed(decimals);
    const text = Math.abs(value) >= 1e16 || (value !== 0 && Number(fixed) === 0) ? value.toExponential(2) : fixed;
    return Number(text) === value ? { text } : { text, exact };
  };
}

const makers = new WeakMap<Column, CellMaker>();

function cellsOf(column: Column): CellMaker {
  if (column.kind === 'text') {
    return (row) => {
      const text = column.levels[column.codes[row]]?.slice(0, 2000);
      const label = text === undefined ? undefined : valueLabel(column, text);
      return text === undefined ? null : label === undefined ? { text } : { text: label, exact: text };
    };
  }
  if (!makers.has(column)) makers.set(column, numberCells(column));
  return makers.get(column)!;
}

export const columnViews = ({ rows, columns }: Table): ColumnView[] =>
  columns.map((column) => {
    const { name, label } = column;
    const cellAt = cellsOf(column);
    const characters = Math.max(0, ...sampledRows(rows).map((row) => cellAt(row)?.text.length ?? 0));
    if (column.kind === 'text') return { name, label, type: 'text', numeric: false, characters };
    const { format, strays, doubt, valueLabels } = column;
    const stray = strays?.length ? { count: strays.length, ...strays[0] } : undefined;
    return { name, label, type: format ?? 'number', numeric: !format && !valueLabels, characters, stray, doubt };
  });

/** By column, then row; null is missing. */
export const cellViews = (table: Table, { row, rows, column, columns }: Window): (CellView | null)[][] =>
  table.columns.slice(column, column + columns).map((shown) => {
    const cellAt = cellsOf(shown);
    return range(Math.max(0, Math.min(rows, table.rows - row))).map((offset) => cellAt(row + offset));
  });

/** The top of a table, for a preview. */
export interface Excerpt {
  /** Of the whole table. */
  readonly rows: number;
  readonly columns: readonly ColumnView[];
  readonly cells: readonly (readonly (CellView | null)[])[];
}

export function excerptOf(table: Table): Excerpt {
  const rows = Math.max(3, Math.min(100, Math.floor(20_000 / table.columns.length)));
  return {
    rows: table.rows,
    columns: columnViews(table),
    cells: cellViews(table, { row: 0, rows, column: 0, columns: Infinity }),
  };
}
