import { InputError } from '../contract/errors';
import { quoted, suggestion } from '../contract/wording';

/**
 * What a number stands for. `date` counts days and `datetime` seconds from 1970-01-01; `clock` counts seconds
 * from midnight; `week` (52 a year), `month`, `quarter` and `half` count from the start of 1960, as Stata does.
 */
export type NumberFormat = 'date' | 'datetime' | 'clock' | 'week' | 'month' | 'quarter' | 'half' | 'year' | 'boolean';

export interface NumberColumn {
  readonly kind: 'number';
  readonly name: string;
  readonly label?: string;
  /** NaN is missing. */
  readonly values: Float64Array;
  readonly format?: NumberFormat;
  /** How the file wrote its periods, such as `{Y}Q{n}`; see `formatValue`. */
  readonly spelling?: string;
  /** Why the values may be misread, as with 1,234 or 03/04/2020. An analysis that would use them is refused. */
  readonly doubt?: string;
  readonly valueLabels?: Readonly<Record<string, string>>;
  /** Words found among the numbers. Their rows hold NaN, and an analysis that would use one is refused. */
  readonly strays?: readonly { readonly row: number; readonly text: string }[];
}

export interface TextColumn {
  readonly kind: 'text';
  readonly name: string;
  readonly label?: string;
  /** Indexes into `levels`; -1 is missing. */
  readonly codes: Int32Array;
  readonly levels: readonly string[];
  readonly valueLabels?: Readonly<Record<string, string>>;
  /** Keeps apart levels that differ only in letter case. */
  readonly matchCase?: boolean;
}

export type Column = NumberColumn | TextColumn;

/** Plain data, never changed once made, so threads can share it and caches can key on its columns. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
}

export const valueLabel = ({ valueLabels }: Column, value: number | string): string | undefined =>
  valueLabels && Object.hasOwn(valueLabels, value) ? valueLabels[value] : undefined;

/** The same for two spellings of one id: stray spaces, a final full stop and letter case make no difference. */
export function textKey(text: string, matchCase = false): string {
  const plain = /^[\w-]*$/.test(text)
    ? text
    : text
        .normalize('NFKC')
        .trim()
        .replace(/\s+/g, ' ')
        .replace(/(?<=\p{L})\.$/u, '');
  return matchCase ? plain : plain.toLowerCase();
}

export const nameKey = (name: string): string => textKey(name).replaceAll('_', ' ');

/** The column of this name, or else the only one whose name differs from it in nothing but spacing or case. */
export function findColumn(table: Table, name: string): Column {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const alike = table.columns.filter((candidate) => nameKey(candidate.name) === nameKey(name));
  if (alike.length === 1) return alike[0];
  const names = table.columns.map((candidate) => candidate.name);
  throw new InputError(`The data have no column ${quoted(name)}. ${suggestion(name, names)}`);
}

export const numberColumn = (name: string, values: Float64Array): NumberColumn => ({ kind: 'number', name, values });

export function textColumn(name: string, values: readonly (string | null)[]): TextColumn {
  const codeOf = new Map<string, number>();
  const codes = Int32Array.from(values, (value) => {
    if (value === null) return -1;
    if (!codeOf.has(value)) codeOf.set(value, codeOf.size);
    return codeOf.get(value)!;
  });
  return { kind: 'text', name, codes, levels: [...codeOf.keys()] };
}

type PlainColumn = ArrayLike<number | null> | readonly (string | null)[];

/** A table from arrays of equal length; null is missing. */
export function tableOf(
  arrays: Readonly<Record<string, PlainColumn>>,
  labels: Readonly<Record<string, string>> = {},
): Table {
  const rows = Object.values(arrays)[0]?.length ?? 0;
  const columns = Object.entries(arrays).map(([name, values]): Column => {
    if (values.length !== rows)
      throw new InputError(`Column ${quoted(name)} has ${values.length} values, not ${rows}.`);
    const column =
      values instanceof Float64Array
        ? numberColumn(name, values)
        : Array.isArray(values) && values.some((value) => typeof value === 'string')
          ? textColumn(name, values)
          : numberColumn(
              name,
              Float64Array.from(values as ArrayLike<number | null>, (value) => value ?? NaN),
            );
    return Object.hasOwn(labels, name) ? { ...column, label: labels[name] } : column;
  });
  return { rows, columns };
}

/** Adds `column`, in place of any column of the same name. */
export function withColumn(table: Table, column: Column): Table {
  const replaces = table.columns.some(({ name }) => name === column.name);
  const columns = replaces
    ? table.columns.map((old) => (old.name === column.name ? column : old))
    : [...table.columns, column];
  return { rows: table.rows, columns };
}

/** The given rows of a column, in that order; a row of -1 is missing. */
export function takeFromColumn(column: Column, rows: ArrayLike<number>): Column {
  if (column.kind === 'text') {
    const codes = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) codes[i] = rows[i] < 0 ? -1 : column.codes[rows[i]];
    return { ...column, codes };
  }
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i] < 0 ? NaN : column.values[rows[i]];
  if (!column.strays?.length) return { ...column, values };
  const strayAt = new Map(column.strays.map(({ row, text }) => [row, text]));
  const strays = Array.from(rows).flatMap((from, row) =>
    strayAt.has(from) ? [{ row, text: strayAt.get(from)! }] : [],
  );
  return { ...column, values, strays };
}

export const takeRows = (table: Table, rows: ArrayLike<number>): Table => ({
  rows: rows.length,
  columns: table.columns.map((column) => takeFromColumn(column, rows)),
});

/** The rows below `count` that pass `test`. */
export function rowsWhere(count: number, test: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(count);
  let found = 0;
  for (let row = 0; row < count; row++) if (test(row)) rows[found++] = row;
  return rows.subarray(0, found);
}

/** A table from one object a row; for small, made-up data. */
export function tableOfRecords(
  records: readonly Readonly<Record<string, number | string | null>>[],
  labels?: Readonly<Record<string, string>>,
): Table {
  const arrays = Object.keys(records[0]).map((name) => [name, records.map((record) => record[name])]);
  return tableOf(Object.fromEntries(arrays) as Record<string, PlainColumn>, labels);
}
