import { decimalWidths, type Heading, isAligned, placeHeadings, type TableModel } from '../table';

/** Each type size, with the digits that it fits across a portrait page and the space between its columns. */
const SIZES = [
  { size: 'normal', room: 84, gap: 2.2 },
  { size: 'small', room: 92, gap: 1.6 },
  { size: 'footnote', room: 100, gap: 1.8 },
  { size: 'script', room: 108, gap: 1.9 },
] as const;
const LANDSCAPE = 1.38;
/** Letters are narrower than digits, on average. */
const LETTER = 0.93;
/** The longest line of words in a left-aligned column, from generous to tight. */
const LINE_LENGTHS = [48, 36, 26];
const HEADING_LENGTH = 14;

/** A table, or some of its columns, and how to set it within the width of a page. */
export interface TableFit {
  readonly table: TableModel;
  readonly size: (typeof SIZES)[number]['size'];
  /** Each column's width, as a share of the page's. */
  readonly shares: readonly number[];
  readonly narrow: boolean;
  /** The lines of a text that starts in `column`. */
  wrap(text: string, column: number, span: number): string[];
}

export function wrapWords(text: string, length: number): string[] {
  if (text.length <= length) return [text];
  const lines: string[] = [];
  for (const word of text.split(/ +/)) {
    if (lines.length && lines.at(-1)!.length + word.length < length) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

const longest = (lines: readonly string[]): number => lines.reduce((most, line) => Math.max(most, line.length), 0);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The characters across each column, when words are wrapped at `lineLength`. */
function columnLengths(table: TableModel, lineLength: number): number[] {
  // Room for a minus sign and stars comes on top of the room for the brackets beneath them.
  const brackets = table.rows.some(({ kind }) => kind === 'beneath') ? 2 : 0;
  const lengths = decimalWidths(table).map(
    ({ whole, fraction, stars }) => (whole + fraction + stars).length + brackets,
  );
  const widen = (column: number, text: string, limit: number): void => {
    lengths[column] = Math.max(lengths[column], longest(wrapWords(text, Math.max(limit, lengths[column]))));
  };
  const limitOf = (column: number): number => (table.columns[column] === 'left' ? lineLength : HEADING_LENGTH);
  for (const { kind, cells } of table.rows) {
    if (kind === 'panel') continue;
    cells.forEach((cell, column) => isAligned(cell) || widen(column, cell.text, cell.numeric ? 99 : limitOf(column)));
  }
  for (const { text, span, start } of table.header.flatMap(placeHeadings)) {
    if (span === 1) widen(start, text, Math.min(limitOf(start), lineLength / 2.5));
  }
  return lengths;
}

function fitAt(
  table: TableModel,
  lengths: number[],
  { size, room, gap }: (typeof SIZES)[number],
  scale: number,
): TableFit {
  const shares = lengths.map((length) => (LETTER * length + gap) / (room * scale));
  return {
    table,
    size,
    shares,
    narrow: sum(shares) < 0.5,
    wrap: (text, column, span) => wrapWords(text, sum(lengths.slice(column, column + span)) + 2 * (span - 1)),
  };
}

/** The column of row names and the columns from `from` up to `to`. */
function sliceColumns(table: TableModel, from: number, to: number): TableModel {
  const keep = <T>(items: readonly T[]): T[] => [items[0], ...items.slice(from, to)];
  const headings = (row: readonly Heading[]): Heading[] =>
    placeHeadings(row).flatMap(({ start, span }, place) => {
      const kept = start === 0 ? 1 : Math.min(to, start + span) - Math.max(from, start);
      return kept > 0 ? { ...row[place], ...(row[place].span && { span: kept }) } : [];
    });
  return {
    ...table,
    ...(from > 1 && { id: `${table.id}-${from}`, title: `${table.title} (continued)` }),
    columns: keep(table.columns),
    header: table.header.map(headings),
    rows: table.rows.map((row) => (row.kind === 'panel' ? row : { ...row, cells: keep(row.cells) })),
    notes: to < table.columns.length ? [] : table.notes,
  };
}

/** The largest type in which a table fits the page; one that fits in none is split by columns. */
export function fitTable(table: TableModel, landscape = false): TableFit[] {
  const scale = landscape ? LANDSCAPE : 1;
  const candidates = LINE_LENGTHS.map((lineLength) => columnLengths(table, lineLength));
  for (const size of SIZES) {
    const fits = candidates.map((lengths) => fitAt(table, lengths, size, scale));
    const fit = fits.find(({ shares }) => sum(shares) <= 1);
    if (fit) return [fit];
  }
  const lengths = candidates.at(-1)!;
  const { shares } = fitAt(table, lengths, SIZES[2], scale);
  const parts: TableFit[] = [];
  for (let from = 1, to = 2; from < Math.max(2, shares.length); from = to++) {
    while (to < shares.length && shares[0] + sum(shares.slice(from, to + 1)) <= 1) to++;
    parts.push(fitAt(sliceColumns(table, from, to), [lengths[0], ...lengths.slice(from, to)], SIZES[2], scale));
  }
  return parts;
}

/** Column widths on a page of `pageWidth`. A table takes at least 60% of it, which leaves its notes room. */
export function spreadWidths({ shares }: TableFit, pageWidth: number): number[] {
  const total = sum(shares);
  const spare = Math.min(1, Math.max(0.6, 1.12 * total)) - total;
  return shares.map((share) => pageWidth * (spare > 0 ? share + spare / shares.length : share / total));
}

/** The lines of text on an upright page, less room for a caption and a heading. */
const PAGE_LINES = 43;

/** Whether a table, with its headings and notes, is sure to fit on one page. */
export function fitsOnePage({ table, wrap, shares }: TableFit, landscape = false): boolean {
  if (table.rows.length > PAGE_LINES) return false;
  const rows = table.rows.map(({ cells }) =>
    Math.max(...cells.map(({ text }, column) => wrap(text, column, 1).length)),
  );
  const prose = [table.title, ...table.notes].map((text) =>
    Math.ceil(text.length / (100 * Math.max(0.6, sum(shares)))),
  );
  return sum(rows) + sum(prose) + 2 * table.header.length <= (landscape ? 0.6 : 1) * PAGE_LINES;
}
