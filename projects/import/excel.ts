import { type CellObject, read, SSF, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { InputError } from '../../engine/contract/errors';
import { counted, quoted } from '../../engine/contract/wording';
import { range } from '../../engine/numerics/vector';
import { daysOf, formatValue, SECONDS_A_DAY } from '../../engine/panel/dates';
import { textColumn } from '../../engine/panel/table';
import { finishGrid } from './grid';
import { cleanText, type RawColumn } from './grid/cells';
import { countFooterRows } from './grid/footer';
import { findHeader } from './grid/header';
import { checkShape, damaged } from './limits';
import { uniqueNames } from '../../engine/prepare/names';
import type { ImportOptions } from './options';
import { chooseSheet, type Reading, type StoredCell } from './report';

interface Row {
  readonly number: number;
  /** Dates are ISO text, and an empty cell is "". */
  readonly values: StoredCell[];
}

function openWorkbook(bytes: Buffer, sheet: string | undefined): WorkBook {
  try {
    const only = sheet === undefined ? { bookSheets: true } : { sheets: sheet };
    return read(bytes, { ...only, dense: true, cellNF: true, cellText: false, cellHTML: false, sheetStubs: true });
  } catch (error) {
    const { message } = error as Error;
    throw /password|encrypt/i.test(message)
      ? new InputError('It is protected by a password. Save a copy without one.')
      : damaged('it is not a whole workbook');
  }
}

/** A serial number as ISO text. Excel's calendar has a 29 February 1900 that never was. */
function spellSerial(serial: number, pattern: string, from1904: boolean): string {
  const seconds = Math.round(serial * SECONDS_A_DAY);
  if (!/[dy]|mmm/i.test(pattern.replace(/"[^"]*"|\[[^\]]*\]/g, ''))) return formatValue(seconds, { format: 'clock' });
  const origin = from1904 ? daysOf(1904, 1, 1) : daysOf(1899, 12, serial < 61 ? 31 : 30);
  return formatValue(seconds + origin * SECONDS_A_DAY, { format: 'datetime' }).replace('T00:00:00', '');
}

const ERRORS: Readonly<Record<number, string>> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
};

function cellReader(from1904: boolean): (cell: CellObject | undefined) => StoredCell {
  const dated = new Map<string, boolean>();
  return (cell) => {
    if (cell?.v === undefined || cell.t === 'z') return cell?.f ? '#UNCALCULATED' : '';
    const { t: type, v: value } = cell;
    if (type === 'e') return ERRORS[Number(value)] ?? '#ERROR';
    if (typeof value !== 'number') return typeof value === 'boolean' ? value : cleanText(String(value));
    const pattern = String(cell.z ?? '');
    if (!dated.has(pattern)) dated.set(pattern, SSF.is_date(pattern));
    if (dated.get(pattern)) return spellSerial(value, pattern, from1904);
    // The format 00000 is how a spreadsheet keeps the zeros of a postcode.
    const padded =
      /^00+$/.test(pattern) && Number.isInteger(value) && value >= 0 && String(value).length < pattern.length;
    return padded ? String(value).padStart(pattern.length, '0') : value;
  };
}

/** The rows that hold anything, cut to the columns that do. */
function rowsOf(sheet: WorkSheet, from1904: boolean): Row[] {
  const cells = (sheet['!data'] ?? []) as (CellObject[] | undefined)[];
  const valueOf = cellReader(from1904);
  const rows: Row[] = [];
  let [first, end] = [Infinity, 0];
  cells.forEach((row, place) => {
    const values = Array.from(row ?? [], valueOf);
    const last = values.findLastIndex((value) => value !== '');
    if (last < 0) return;
    [first, end] = [
      Math.min(
        first,
        values.findIndex((value) => value !== ''),
      ),
      Math.max(end, last + 1),
    ];
    rows.push({ number: place + 1, values });
  });
  checkShape(rows.length, end);
  // A name merged down the rows of its unit belongs to each of them.
  const rowAt = new Map(rows.map((row) => [row.number - 1, row.values]));
  for (const { s: top, e: bottom } of sheet['!merges'] ?? []) {
    const values = rowAt.get(top.r);
    if (!values || top.c !== bottom.c) continue;
    for (let row = top.r + 1; row <= Math.min(bottom.r, cells.length); row++)
      if (rowAt.has(row)) rowAt.get(row)![top.c] = values[top.c];
  }
  return rows.map(({ number, values }) => ({
    number,
    values: range(end - first).map((place) => values[first + place] ?? ''),
  }));
}

const spelled = (value: StoredCell): string =>
  typeof value === 'boolean' ? String(value).toUpperCase() : String(value);

function rawColumn(name: string, values: readonly StoredCell[]): RawColumn {
  const words = values.map((value) => (typeof value === 'number' || value === '' ? null : spelled(value)));
  const { codes, levels } = textColumn(name, words);
  return {
    name,
    codes,
    levels,
    numbers: Float64Array.from(values, (value) => (typeof value === 'number' ? value : NaN)),
  };
}

function readSheet(all: readonly Row[], options: ImportOptions): Reading {
  const header = findHeader(
    all.slice(0, 300).map(({ number, values }) => ({ number, cells: values.map(spelled) })),
    options,
  );
  const body = all.filter(({ number }) => number > (header.lastLine?.number ?? header.body[0].number - 1));
  const cells = range(header.width).map((place) => body.map(({ values }) => values[place]));
  const raw = cells.map((values, place) => rawColumn(header.line?.cells[place] ?? '', values));
  const afterBlank = range(body.length).filter((row) => row > 0 && body[row].number > body[row - 1].number + 1);
  const footer = countFooterRows(raw, body.length, { afterBlank }, options);
  // Text such as "1." numbers a list.
  const names = uniqueNames(raw.map(({ name }) => name));
  const lists = names.filter(
    (_, column) => raw[column].levels.length > 0 && raw[column].levels.every((text) => /^\d+\.$/.test(text)),
  );
  const types = { ...Object.fromEntries(lists.map((name) => [name, 'text' as const])), ...options.types };
  const reading = finishGrid(raw, body.length - footer.rows, { ...options, types }) as Reading;
  // A table need not start in the sheet's first column.
  const first = reading.columns.findIndex(
    ({ column }, place) => column.name || cells[place].slice(0, reading.rows).some((cell) => cell !== ''),
  );
  const uncalculated = raw.filter(({ levels }) => levels.includes('#UNCALCULATED')).length;
  return {
    ...reading,
    columns: reading.columns
      .map(({ column }, place) => ({
        column,
        stored: (row: number) => {
          const differs =
            column.kind === 'text'
              ? column.codes[row] >= 0 && !options.types?.[names[place]]
              : Number.isNaN(column.values[row]);
          return differs && typeof cells[place][row] !== 'string' ? cells[place][row] : undefined;
        },
      }))
      .slice(Math.max(0, first)),
    settings: { ...header.settings, footerRows: footer.rows, ...reading.settings },
    warnings: [
      ...header.warnings,
      ...footer.warnings,
      ...(reading.warnings ?? []),
      ...(uncalculated
        ? [
            `Formulas in ${counted(uncalculated, 'column')} were never calculated. Open the workbook in a spreadsheet and save it.`,
          ]
        : []),
    ],
  };
}

/** The sheet asked for, or else the first visible one that holds a table. */
export function readExcel(bytes: Buffer, options: ImportOptions): Reading {
  const sheets = openWorkbook(bytes, undefined).SheetNames;
  let fallback: { sheet: string; rows: Row[] } | undefined;
  const finish = ({ sheet, rows }: { sheet: string; rows: Row[] }): Reading => {
    const reading = readSheet(rows, options);
    return { ...reading, sheets, settings: { sheet, ...reading.settings } };
  };
  for (const sheet of options.sheet === undefined ? sheets : [chooseSheet(sheets, options.sheet)]) {
    const { Sheets, Workbook } = openWorkbook(bytes, sheet);
    if (!Sheets[sheet]) throw damaged(`the sheet ${quoted(sheet)} is not whole`);
    const rows = rowsOf(Sheets[sheet], Boolean(Workbook?.WBProps?.date1904));
    const hidden = Workbook?.Sheets?.[sheets.indexOf(sheet)]?.Hidden;
    const tabular = rows.filter(({ values }) => values.filter((value) => value !== '').length > 1).length > 1;
    if (tabular && !hidden) return finish({ sheet, rows });
    if (rows.length > 0) fallback ??= { sheet, rows };
  }
  if (fallback) return finish(fallback);
  throw new InputError(
    options.sheet === undefined
      ? 'Every sheet is empty.'
      : `The sheet ${quoted(options.sheet)} is empty. Choose another.`,
  );
}
