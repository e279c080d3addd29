import { MOST_NOTES } from '../grid/footer';
import { checkShape } from '../limits';
import { longDecimal, POWERS_OF_TEN } from './decimal';
import { ByteDictionary } from './dictionary';

const TAB = 9;
export const LF = 10;
export const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LOWER_E = 101;

/** One column as it is read: plain numbers go into `values`, and any other cell into the dictionary. */
export class ColumnBuffer {
  values = new Float64Array(0);
  /** A dictionary code plus one; allocated at the first cell that needs it. */
  codes = new Int32Array(0);
  readonly words = new ByteDictionary();
  /** Numbers whose mark can only be a decimal mark, and those such as 1.234 where it could part thousands. */
  sureMarks = 0;
  unsureMarks = 0;

  constructor(readonly verbatim: boolean) {}
}

export interface ShortRow {
  readonly row: number;
  readonly line: number;
  readonly cells: number;
}

function resized<T extends Float64Array | Int32Array>(old: T, fresh: T): T {
  fresh.set(old);
  return fresh;
}

/** Splits delimited bytes into rows and cells, straight into columns. */
export class Scanner {
  rows = 0;
  readonly shortRows: ShortRow[] = [];
  /** The first row with a filled cell beyond the last column. */
  longRow?: ShortRow;
  /** The last few rows that followed a blank line. */
  readonly afterBlank: number[] = [];
  private capacity = 0;
  private cellIsFilled = false;
  private breaksInCells = 0;
  private readonly spill = new ColumnBuffer(true);

  constructor(
    readonly columns: readonly ColumnBuffer[],
    private readonly delimiter: number,
    private readonly mark: number,
    /** The line about to be read. */
    public line: number,
    expectedRows: number,
  ) {
    this.reserve(expectedRows);
  }

  /** A long row may be a footnote, but not with this many rows below it. */
  get isHopeless(): boolean {
    return this.longRow !== undefined && this.rows > this.longRow.row + MOST_NOTES;
  }

  private reserve(capacity: number): void {
    checkShape(this.rows, this.columns.length);
    this.capacity = capacity;
    for (const column of this.columns) {
      if (!column.verbatim) column.values = resized(column.values, new Float64Array(capacity));
      if (column.codes.length) column.codes = resized(column.codes, new Int32Array(capacity));
    }
  }

  /** Reads up to `end`, which follows a line break. Returns where the first row that is not complete starts. */
  scan(bytes: Buffer, start: number, end: number): number {
    let at = start;
    while (at < end && !this.isHopeless) {
      if (this.rows === this.capacity) this.reserve(Math.ceil(1.5 * this.capacity) + 16);
      const next = this.row(bytes, at, end);
      if (next < 0) break;
      at = next;
    }
    return at;
  }

  private row(bytes: Buffer, start: number, end: number): number {
    const { columns, delimiter, rows: row } = this;
    let at = start;
    let cells = 0;
    let filled = false;
    let overflows = false;
    this.breaksInCells = 0;
    do {
      const column = cells < columns.length ? columns[cells] : this.spill;
      let stop = column.verbatim ? -1 : this.number(bytes, at, column);
      if (stop >= 0) filled = true;
      else {
        stop = this.text(bytes, at, end, column);
        if (stop < 0) return -1;
        filled ||= this.cellIsFilled;
        overflows ||= this.cellIsFilled && column === this.spill;
      }
      cells++;
      at = stop + 1;
    } while (bytes[at - 1] === delimiter);
    if (overflows) this.longRow ??= { row, line: this.line, cells };
    if (filled && cells < columns.length) this.padRow(cells);
    if (filled) this.rows++;
    else if (this.afterBlank.at(-1) !== row && this.afterBlank.push(row) > 100) this.afterBlank.shift();
    this.line += 1 + this.breaksInCells;
    return bytes[at - 1] === CR && bytes[at] === LF && at < end ? at + 1 : at;
  }

  private padRow(cells: number): void {
    this.shortRows.push({ row: this.rows, line: this.line, cells });
    for (const column of this.columns.slice(cells)) if (!column.verbatim) column.values[this.rows] = NaN;
  }

  /** Reads a plainly spelled number and returns the end of its cell, or returns -1. */
  private number(bytes: Buffer, start: number, column: ColumnBuffer): number {
    let at = start;
    while (bytes[at] === SPACE) at++;
    const isQuoted = bytes[at] === QUOTE;
    if (isQuoted) at++;
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    const first = at;
    let head = 0;
    let digit = bytes[at] - ZERO;
    for (; digit >>> 0 < 10; digit = bytes[++at] - ZERO) head = 10 * head + digit;
    const wholeDigits = at - first;
    // Leading zeros and very long runs of digits may be ids.
    if (wholeDigits > 15 || (wholeDigits > 1 && bytes[first] === ZERO)) return -1;
    let tail = 0;
    let tailDigits = 0;
    let decimals = 0;
    if (bytes[at] === this.mark) {
      const mark = at;
      for (digit = bytes[++at] - ZERO; digit >>> 0 < 10 && head < 1e14; digit = bytes[++at] - ZERO)
        head = 10 * head + digit;
      for (; digit >>> 0 < 10; digit = bytes[++at] - ZERO, tailDigits++) tail = 10 * tail + digit;
      decimals = at - mark - 1;
    }
    if (wholeDigits + decimals === 0) return -1;
    let scale = decimals;
    const digitsEnd = at;
    if ((bytes[at] | 32) === LOWER_E) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;

      const exponentStart = at;
      let exponent = 0;
      for (digit = bytes[at] - ZERO; digit >>> 0 < 10; digit = bytes[++at] - ZERO) exponent = 10 * exponent + digit;
      if (at === exponentStart) return -1;
      scale += sign === MINUS ? exponent : -exponent;
    }
    const last = at;
    if (isQuoted && bytes[at++] !== QUOTE) return -1;
    while (bytes[at] === SPACE && this.delimiter !== SPACE) at++;
    if (bytes[at] !== this.delimiter && bytes[at] !== LF && bytes[at] !== CR) return -1;

    // One operation on two exact doubles is correctly rounded (Clinger 1990).
    let value = NaN;
    if (scale >= 0 && scale <= 22) {
      if (tailDigits === 0) value = head / POWERS_OF_TEN[scale];
      else if (tailDigits <= 7) value = longDecimal(head, tail, tailDigits, scale);
    } else if (scale < 0 && scale >= -22 && tailDigits === 0) value = head * POWERS_OF_TEN[-scale];
    if (Number.isNaN(value)) value = Number(bytes.toString('latin1', first, last).replace(',', '.'));
    column.values[this.rows] = negative ? -value : value;
    if (decimals === 3 && wholeDigits > 0 && wholeDigits <= 3 && bytes[first] !== ZERO && last === digitsEnd) {
      column.unsureMarks++;
    } else if (decimals > 0) column.sureMarks++;
    return at;
  }

  /** Reads any cell and returns its end, or -1 when its quotation runs past `end`. */
  private text(bytes: Buffer, start: number, end: number, column: ColumnBuffer): number {
    const { delimiter } = this;
    let first = start;
    while (bytes[first] === SPACE || (bytes[first] === TAB && delimiter !== TAB)) first++;
    let at = first;
    let closing = -1;
    if (bytes[at] === QUOTE) {
      for (at++; at < end && (bytes[at] !== QUOTE || bytes[++at] === QUOTE); at++) {
        if (bytes[at] === LF) this.breaksInCells++;
      }
      if (at >= end) return -1;
      closing = at - 1;
    }
    while (bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR) at++;
    let last = at;
    while (last > first && bytes[last - 1] <= SPACE) last--;
    // The opening quote stays, to tell `unquote` that doubled quotes inside stand for one.
    if (closing === last - 1) last = closing === first + 1 ? first : closing;
    this.cellIsFilled = last > first;
    if (!column.verbatim) column.values[this.rows] = NaN;
    if (last > first && column !== this.spill) {
      if (column.codes.length === 0) column.codes = new Int32Array(this.capacity);
      column.codes[this.rows] = column.words.codeOf(bytes, first, last) + 1;
    }
    return at;
  }
}

/** A dictionary entry as the text it stands for. */
export function unquote(entry: string): string {
  if (entry[0] !== '"') return entry;
  // A lone quote inside means that text followed the quotation, as in "Big" Apple: that is kept as written.
  const inside = entry.slice(1);
  return inside.replaceAll('""', '').includes('"') ? entry : inside.replaceAll('""', '"');
}
