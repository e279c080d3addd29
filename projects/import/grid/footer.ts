import { counted } from '../../../engine/contract/wording';
import { range } from '../../../engine/numerics/vector';
import type { ImportOptions } from '../options';
import { cellText, excerpt, isValue, isWord, type RawColumn } from './cells';

export const MOST_NOTES = 60;
const TOTAL = /^((grand|overall) )?(totals?|sum|summe|gesamt|insgesamt|totale|totaal|итого|合計|合计)( ?:| \(.*\))?$/i;
const NOTE_OPENING = /^[*#†`(]|: |:$|^(sources?|notes?)\b/i;
const SENTENCE = /\S+ \S+ \S+ \S+/;

interface Ending {
  /** Rows that follow a blank line. */
  readonly afterBlank: readonly number[];
}

function appearsAbove({ codes }: RawColumn, row: number): boolean {
  return codes !== undefined && codes[row] >= 0 && codes.indexOf(codes[row]) < row;
}

/** The first of the notes that end the table: rows that lack what every row of data has. */
function firstNote(columns: readonly RawColumn[], rows: number, { afterBlank }: Ending): number {
  const cellsOf = (row: number): string[] => columns.map((column) => cellText(column, row));
  const body = range(Math.min(rows >> 1, 50)).map(cellsOf);
  const always = range(columns.length).filter((place) => body.length > 0 && body.every((cells) => cells[place]));
  const lacks = (row: number): number => always.filter((place) => !cellText(columns[place], row)).length;
  const isProse = (row: number): boolean =>
    [NOTE_OPENING, SENTENCE].some((pattern) => pattern.test(cellText(columns[0], row)));
  const couldBeNote = (row: number): boolean => {
    const cells = cellsOf(row);
    if (columns.length === 1) return isProse(row) && body.every(([cell]) => isValue(cell));
    // A sentence with many commas fills every column, but with words where the data have numbers.
    const spills =
      NOTE_OPENING.test(cells[0]) && always.some((place) => isValue(body[0][place]) && isWord(cells[place]));
    if ((lacks(row) === 0 && !spills) || !cells.some(isWord) || appearsAbove(columns[0], row)) return false;
    return (
      !cells.some(isValue) ||
      (isWord(cells[0]) && cells.filter(Boolean).length <= 2 && (lacks(row) > 1 || isProse(row)))
    );
  };
  let first = rows;
  while (first > Math.max(1, rows - MOST_NOTES) && couldBeNote(first - 1)) first--;
  // A unit with a name and no numbers is data, unless a blank line or its wording sets it apart.
  const setApart = (row: number): boolean =>
    afterBlank.includes(row) || isProse(row) || range(rows - row).some((below) => !cellText(columns[0], row + below));
  while (first < rows && !setApart(first)) first++;
  return first;
}

function isTotal(columns: readonly RawColumn[], row: number): boolean {
  const first = columns.find((column) => cellText(column, row));
  return (
    row > 1 &&
    first !== undefined &&
    TOTAL.test(cellText(first, row)) &&
    first.codes!.indexOf(first.codes![row]) === row
  );
}

/** How many rows at the end are footnotes or a total. */
export function countFooterRows(
  columns: readonly RawColumn[],
  rows: number,
  ending: Ending,
  { footerRows }: ImportOptions,
): { rows: number; warnings: string[] } {
  if (footerRows !== undefined) return { rows: Math.min(rows, footerRows), warnings: [] };
  let first = firstNote(columns, rows, ending);
  if (isTotal(columns, first - 1)) first--;
  if (first === rows) return { rows: 0, warnings: [] };
  const start = excerpt(columns.map((column) => cellText(column, first)));
  return {
    rows: rows - first,
    warnings: [`Left out ${counted(rows - first, 'row')} of notes or totals below the table, from ${start}.`],
  };
}
