import { type CellObject, type Range, utils, type WorkSheet, write } from '@e965/xlsx';
import { flatHeadings, placeHeadings, type TableCell, type TableModel } from '../present/table';
import { oneLine } from '../present/words';
import { nameGiver } from './files';

/** Typed as a string, so that Excel never reads it as a formula, a date or a number. */
const words = (text: string): CellObject | null => (text ? { t: 's', v: oneLine(text), z: '@' } : null);

/** The unrounded number, with a number format that shows its digits, brackets and stars as in the table. */
function sheetCell({ text, value, stars = '' }: TableCell): CellObject | null {
  const parts = /^([([]?)(<?)(-?)([\d,]+)(?:\.(\d+))?(e-?\d+)?([)\]]?)$/.exec(text);
  if (value === undefined || !parts) return words(text + stars);
  const [, open, below, minus, whole, decimals = '', power, close] = parts;
  const literal = (characters: string): string => characters && `"${characters}"`;
  const digits =
    (whole.includes(',') ? '#,##0' : '0') + (decimals && `.${'0'.repeat(decimals.length)}`) + (power ? 'E+00' : '');
  const format = (sign: string): string => literal(open + sign) + digits + literal(close + stars);
  if (below) return { t: 'n', v: value, z: `[<0.${decimals}]${literal(text)};${format('')}` };
  return { t: 'n', v: value, z: `${format('')};${format(minus || (value > 0 ? '-' : ''))}` };
}

function sheetOf(table: TableModel): WorkSheet {
  const merges: Range[] = [];
  const header = table.header.map((row, line) =>
    placeHeadings(row).flatMap(({ text, span, start }) => {
      if (span > 1) merges.push({ s: { r: line + 1, c: start }, e: { r: line + 1, c: start + span - 1 } });
      return [words(text), ...new Array<null>(span - 1).fill(null)];
    }),
  );
  const body = table.rows.map(({ cells }) => cells.map(sheetCell));
  const notes = table.notes.map((note) => [words(note)]);
  const sheet = utils.aoa_to_sheet([[words(table.title)], ...header, ...body, [], ...notes]);
  const lengths = flatHeadings(table).map((heading, column) =>
    table.rows.reduce(
      (most, { cells }) => Math.max(most, cells[column]?.text.length ?? 0),
      Math.min(24, heading.length),
    ),
  );
  return { ...sheet, '!merges': merges, '!cols': lengths.map((length) => ({ wch: Math.min(60, length + 4) })) };
}

/** A workbook with a sheet for each table. */
export function tablesToExcel(tables: readonly TableModel[]): Uint8Array {
  const book = utils.book_new();
  const unique = nameGiver();
  // Excel keeps this name for itself.
  unique('History');
  for (const table of tables) {
    const name = oneLine(table.title.replace(/[\\/?*[\]:']/g, ' ').slice(0, 27)).trim();
    utils.book_append_sheet(book, sheetOf(table), unique(name || 'Table'));
  }
  return write(book, { type: 'buffer', bookType: 'xlsx', bookSST: true, compression: true }) as Uint8Array;
}
