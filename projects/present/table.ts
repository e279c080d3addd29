import { typeset } from './numbers';

/** A table as plain data. The screen and every export draw from this one description. */
export interface TableModel {
  /** Stable: exports use it as a file name and a LaTeX label. */
  readonly id: string;
  readonly title: string;
  /** One entry a column, the column of row names included. */
  readonly columns: readonly Alignment[];
  /** Heading rows, top first. A heading with a `span` groups the columns below it. */
  readonly header: readonly (readonly Heading[])[];
  readonly rows: readonly TableRow[];
  readonly notes: readonly string[];
  /** Folded away on the screen. */
  readonly secondary?: boolean;
}

export type Alignment = 'left' | 'decimal';

export interface Heading {
  readonly text: string;
  readonly span?: number;
}

export interface TableRow {
  /** A `panel` row is one cell across the table; a `beneath` row belongs to the row above it. */
  readonly kind?: 'panel' | 'beneath';
  /** What a `beneath` row holds, for formats that have no brackets or notes to say so. */
  readonly holds?: string;
  readonly ruleAbove?: boolean;
  readonly cells: readonly TableCell[];
}

export interface TableCell {
  readonly text: string;
  /** `text` holds only formatted numbers and their brackets (see numbers.ts), never a user's words. */
  readonly numeric?: boolean;
  /** The unrounded number, when the cell shows exactly one and it is finite. */
  readonly value?: number;
  readonly stars?: string;
  /** Centred in a decimal column, as words are: for counts and intervals. */
  readonly centred?: boolean;
}

export const textCell = (text: string): TableCell => ({ text });
/** The name of a row. An event time such as -2 gets a true minus sign. */
export const nameCell = (text: string): TableCell =>
  /^-[\d.]+$/.test(text) ? { text, numeric: true, centred: true } : { text };
export const numberCell = (text: string, value: number): TableCell => ({
  text,
  numeric: true,
  ...(Number.isFinite(value) && { value }),
});

/** The cell as a reader sees it, without its stars. */
export const shownText = ({ text, numeric }: TableCell): string => (numeric ? typeset(text) : text);

export const isAligned = (cell: TableCell): boolean => cell.numeric === true && !cell.centred;

/** Splits a formatted number where it is aligned: before the decimal point, or after a whole number. */
export function decimalParts(text: string): [whole: string, fraction: string] {
  const whole = /^\D*[\d,]+|^.*/.exec(text)![0];
  return [whole, text.slice(whole.length)];
}

/** The longest text on each side of a column's decimal point, stars included. */
export interface DecimalWidth {
  readonly whole: string;
  readonly fraction: string;
  readonly stars: string;
}

/** Padding each aligned cell to its column's widest parts lines up the decimal points. */
export function decimalWidths({ columns, rows }: TableModel): DecimalWidth[] {
  return columns.map((_, column) => {
    const widest = { whole: '', fraction: '', stars: '' };
    for (const { cells } of rows) {
      const cell = cells[column];
      if (!cell || !isAligned(cell)) continue;
      const [whole, fraction] = decimalParts(cell.text);
      const stars = cell.stars ?? '';
      if (whole.length > widest.whole.length) widest.whole = whole;
      if (fraction.length + stars.length > widest.fraction.length + widest.stars.length) {
        Object.assign(widest, { fraction, stars });
      }
    }
    return widest;
  });
}

/** Each heading with the column that it starts in. */
export function placeHeadings(row: readonly Heading[]): { text: string; span: number; start: number }[] {
  let next = 0;
  return row.map(({ text, span = 1 }) => ({ text, span, start: (next += span) - span }));
}

/** One heading a column, for formats with a single heading row: "95% interval: Lower". */
export function flatHeadings({ header, columns }: TableModel): string[] {
  const parts = columns.map((): string[] => []);
  for (const { text, span, start } of header.flatMap(placeHeadings)) {
    if (text) for (const column of parts.slice(start, start + span)) column.push(text);
  }
  return parts.map((texts) =>
    texts.reduce((all, text) => all + (/^\(\d+\)$/.test(text) ? ' ' : ': ') + text, '').replace(/^:? /, ''),
  );
}

/** Whether a heading row groups the columns below it, and so is underlined. */
export const isGrouping = (row: readonly Heading[]): boolean => row.some(({ span }) => span !== undefined);

/** A table of one heading row. A column that holds a number is aligned on the decimal point. */
export function simpleTable(
  about: Pick<TableModel, 'id' | 'title' | 'secondary'> & { readonly notes?: readonly string[] },
  headings: readonly string[],
  rows: readonly (readonly TableCell[])[],
): TableModel {
  return {
    notes: [],
    ...about,
    columns: headings.map((_, column) => (rows.some((cells) => isAligned(cells[column])) ? 'decimal' : 'left')),
    header: [headings.map((text) => ({ text }))],
    rows: rows.map((cells) => ({ cells })),
  };
}
