import { parseSplitYear, parseTime } from '../../../engine/panel/time-text';
import type { DecimalMark } from '../options';
import { parseNumber } from './numbers';

/** A row of a text file or a sheet that is not blank. */
export interface Line {
  /** From 1, blank lines counted. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** A column of a text file or a sheet, before its type is settled. A cell is a number, a level, or empty. */
export interface RawColumn {
  readonly name: string;
  /** NaN where the cell is no plain number; may run past the last row. Absent when every cell was kept as text. */
  readonly numbers?: Float64Array;
  /** -1 where the cell is a plain number or empty. */
  readonly codes?: Int32Array;
  readonly levels: readonly string[];
  /** How `numbers` were spelled, when they came from text. */
  readonly marks?: { readonly mark: DecimalMark; readonly sure: number; readonly unsure: number };
}

// eslint-disable-next-line no-control-regex -- terminal colour codes, NUL padding and the DOS end-of-file mark
const INVISIBLE = /\x1b\[[\d;]*m|[\0\x1a\ufeff\u200b]/g;

/** Without the spaces and invisible characters that surround it, and with accents composed. */
export function cleanText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();

  return text.replace(INVISIBLE, '').trim().normalize('NFC');
}

const MISSING_NUMBER = /^(|na|n\/a|n\.a\.?|#n\/a|#na|<na>|-?nan|nat|null|#null!|\\n|\.[a-z]?|\.{2,3}|…|-{1,3}|[–—:])$/i;
const MISSING_TEXT = /^(|na|n\/a|#n\/a|<na>|nan|null|\\n|\.\.?)$/i;

/** A usual way to write a missing number. */
export const isMissingNumber = (text: string): boolean => MISSING_NUMBER.test(text);

/** Fewer markers count among words, where "None" or "-" may be a category, and Nan is a province. */
export const isMissingText = (text: string): boolean => MISSING_TEXT.test(text) && text !== 'Nan';

/** A number or a time, in any spelling. */
export const isValue = (text: string): boolean =>
  /\p{Nd}/u.test(text) &&
  (!Number.isNaN(parseNumber(text, '.')) ||
    !Number.isNaN(parseNumber(text, ',')) ||
    Boolean(parseTime(text) ?? parseTime(text, 'mdy') ?? parseSplitYear(text)));

export const isWord = (text: string): boolean => !isMissingNumber(text) && !isValue(text) && !/^[-+]?inf/i.test(text);

export function cellText({ numbers, codes, levels }: RawColumn, row: number): string {
  if (codes && codes[row] >= 0) return levels[codes[row]];
  return numbers && !Number.isNaN(numbers[row]) ? String(numbers[row]) : '';
}

/** The start of a row, to name it in a message. */
export function excerpt(cells: readonly string[]): string {
  const text = cells.filter(Boolean).join(', ');
  return `"${text.length > 50 ? `${text.slice(0, 50)}…` : text}"`;
}
