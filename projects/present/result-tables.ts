import { labelsOf } from '../../engine/contract/form-words';
import { fieldLabel, scalarLabel, termLabel } from '../../engine/contract/labels';
import type { MethodInfo, TableInfo } from '../../engine/contract/method';
import { type Cell, numberAt, type Result, type Row } from '../../engine/contract/result';
import { percent } from '../../engine/contract/wording';
import { columnFormatter, formatAt, formatCount, formatFixed, formatNumber, formatP, sharedDecimals } from './numbers';
import {
  type Heading,
  nameCell,
  numberCell,
  shownText,
  simpleTable,
  type TableCell,
  type TableModel,
  textCell,
} from './table';
import { sentence, spelledOut } from './words';

/** In the units of the estimate, so they share its decimal places. */
const ESTIMATE_FIELDS = ['estimate', 'se', 'lower', 'upper', 'bandLower', 'bandUpper'];
const FIELD_ORDER = [
  'estimate',
  'se',
  'statistic',
  'df',
  'df1',
  'df2',
  'p',
  'lower',
  'upper',
  'bandLower',
  'bandUpper',
];
const NOT_COLUMNS = new Set(['term', 'label', 'reference']);

const isP = (name: string): boolean => /^p([A-Z]|$)|[a-z]P$/.test(name);
const isCount = (name: string): boolean => /observations|units|clusters|rows|draws|^df\d?$/i.test(name);

/** What a row is called: its own label, the method's, the label of the column that it names, or its term. */
export function rowLabel(result: Pick<Result, 'columnLabels'>, method: MethodInfo, table: string, row: Row): string {
  const { columnLabels } = result;
  const ofColumn = Object.hasOwn(columnLabels, row.term) ? columnLabels[row.term] : undefined;
  return row.label ?? termLabel(method, table, row.term) ?? ofColumn ?? row.term;
}

/** How finely a row's estimate is known: its standard error, a quarter of its interval, or its own size. */
export function precisionOf(row: Row): number {
  const quarter = ((numberAt(row, 'upper') ?? NaN) - (numberAt(row, 'lower') ?? NaN)) / 4;
  const sizes = ['estimate', 'lower', 'upper'].map((field) => Math.abs(numberAt(row, field) ?? NaN));
  const size = sizes.find(Number.isFinite) ?? NaN;
  const precision = numberAt(row, 'se') || (Number.isFinite(quarter) && quarter) || size;
  // An exact fit has a standard error of rounding noise, which must not set the digits.
  return precision < 1e-9 * size ? size : precision;
}

function toCell(cell: Cell | undefined, format: (value: number) => string): TableCell {
  const value = numberAt({ term: '', cell }, 'cell');
  if (value !== undefined) return numberCell(format(value), value);
  return textCell(typeof cell === 'boolean' ? (cell ? 'Yes' : 'No') : String(cell ?? ''));
}

function fieldsOf(rows: readonly Row[]): string[] {
  const seen = new Set<string>();
  for (const row of rows) for (const field in row) if (row[field] !== undefined) seen.add(field);
  const fields = [...seen].filter((field) => !NOT_COLUMNS.has(field) || (field === 'reference' && !isFlag(rows)));
  const standard = FIELD_ORDER.filter((field) => seen.has(field));
  const others = fields.filter((field) => !standard.includes(field));
  const lead = standard.length ? fields.findIndex((field) => standard.includes(field)) : 0;
  return [...others.slice(0, lead), ...standard, ...others.slice(lead)];
}

const isFlag = (rows: readonly Row[]): boolean =>
  rows.every(({ reference }) => reference === undefined || typeof reference === 'boolean');

function formatterOf(rows: readonly Row[], field: string, decimals: number[]): (value: number, row: number) => string {
  if (ESTIMATE_FIELDS.includes(field)) return (value, row) => formatAt(value, decimals[row]);
  const values = rows.flatMap((row) => numberAt(row, field) ?? []);
  if (isP(field) && values.every((p) => p >= 0 && p <= 1)) return (p) => formatP(p);
  if (isCount(field) && (field.startsWith('df') || values.every(Number.isInteger))) return formatCount;
  if (field === 'statistic' && values.some((value) => Math.abs(value) >= 1)) return (value) => formatFixed(value, 2);
  return columnFormatter(values);
}

/** One cell, as the table of these rows shows it. */
export function rowCell(rows: readonly Row[], place: number, field: string): TableCell {
  const format = formatterOf(rows, field, sharedDecimals(rows.map(precisionOf), 3));
  return toCell(rows[place][field], (value) => format(value, place));
}

/** The row of headings over each pair of interval ends, or nothing when there is no such pair. */
function intervalHeadings(fields: readonly string[], labels: string[], level: number): Heading[][] {
  const row: Heading[] = [{ text: '' }];
  for (let place = 0; place < fields.length; place++) {
    const pair = `${labels[place]}/${labels[place + 1]}`;
    const name = pair === 'Lower/Upper' ? 'interval' : pair === 'Band lower/Band upper' ? 'uniform band' : undefined;
    row.push(name ? { text: `${percent(level)} ${name}`, span: 2 } : { text: '' });
    if (name) labels.splice(place++, 2, 'Lower', 'Upper');
  }
  return row.some(({ span }) => span) ? [row] : [];
}

export interface RowsAbout extends TableInfo {
  readonly id: string;
  /** The confidence level of `lower` and `upper`. */
  readonly level: number;
  readonly notes?: readonly string[];
}

/** Any list of result rows as a table. Fields with no common label take theirs from `about.fields`. */
export function rowsTable(about: RowsAbout, rows: readonly Row[]): TableModel {
  const { id, title, secondary, note, notes = [] } = about;
  const declared = { tables: { [id]: about } } as unknown as MethodInfo;
  const fields = fieldsOf(rows).filter((field) => !about.hidden?.includes(field));
  const decimals = sharedDecimals(rows.map(precisionOf), 3);
  const formatters = fields.map((field) => formatterOf(rows, field, decimals));
  const labels = fields.map((field) => fieldLabel(declared, id, field) ?? spelledOut(field));
  const above = intervalHeadings(fields, labels, about.level);
  // A cell may hold one of the table's own terms, such as the kind of a comparison.
  const worded = (cell?: Cell): Cell | undefined => (typeof cell === 'string' && termLabel(declared, id, cell)) || cell;
  const body = rows.map((row, place) => [
    row.reference === true
      ? textCell(`${shownText(nameCell(row.label ?? row.term))} (reference)`)
      : nameCell(row.label ?? row.term),
    ...fields.map((field, column) => toCell(worded(row[field]), (value) => formatters[column](value, place))),
  ]);
  const allNotes = note ? [note, ...notes] : notes;
  const table = simpleTable({ id, title, secondary, notes: allNotes }, [about.term, ...labels], body);
  return { ...table, header: [...above, ...table.header] };
}

/** Every table of a result, in the order that its method declares. The id of each is its name in the result. */
export function resultTables(result: Result, method: MethodInfo): TableModel[] {
  const names = new Set([...Object.keys(method.tables), ...Object.keys(result.tables)]);
  return [...names].flatMap((id) => {
    const rows = result.tables[id];
    if (!rows?.length) return [];
    const info = method.tables[id] ?? { title: spelledOut(id), term: '' };
    const inferred =
      ['effect', 'coefficients', 'event'].includes(id) && rows.some((row) => 'se' in row || 'lower' in row);
    const notes = inferred && result.inference ? [sentence(result.inference)] : [];
    const labelled = rows.map((row) => ({ ...row, label: rowLabel(result, method, id, row) }));
    return rowsTable({ ...info, id, level: result.level, notes }, labelled);
  });
}

export function scalarCell(name: string, cell: Cell | undefined): TableCell {
  return toCell(cell, (value) => {
    if (isP(name) && value >= 0 && value <= 1) return formatP(value);
    return isCount(name) && Number.isInteger(value) ? formatCount(value) : formatNumber(value);
  });
}

/** A result may report the choice that a run settled on, by its code name. */
function choiceLabel({ options }: MethodInfo, name: string, value: string): string {
  const own = Object.hasOwn(options, name) ? labelsOf(options[name].shape, value) : [];
  const labels = new Set(own.length ? own : Object.values(options).flatMap(({ shape }) => labelsOf(shape, value)));
  return labels.size === 1 ? [...labels][0] : value;
}

/** The single numbers of a result, as a table of names and values. */
export function scalarTable(result: Result, method: MethodInfo): TableModel {
  const rows = Object.entries(result.scalars).map(([name, cell]) => [
    textCell(scalarLabel(method, name) ?? spelledOut(name)),
    scalarCell(name, typeof cell === 'string' ? choiceLabel(method, name, cell) : cell),
  ]);
  return simpleTable({ id: 'scalars', title: 'Sample and fit' }, ['', 'Value'], rows);
}
