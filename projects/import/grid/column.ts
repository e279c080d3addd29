import { quoted } from '../../../engine/contract/wording';
import { dateOrderDoubt, meansNever, spreadLevels } from '../../../engine/panel/coerce';
import type { Column, NumberColumn } from '../../../engine/panel/table';
import { type DateOrder, readTimes } from '../../../engine/panel/time-text';
import type { ColumnType, DecimalMark, ImportOptions } from '../options';
import type { ColumnQuestion } from '../report';
import { cellText, isMissingNumber, isMissingText, isValue, type RawColumn } from './cells';
import type { Choice } from './conventions';
import { type MarkEvidence, markEvidence, parseNumber } from './numbers';

/** What a column holds, counted. */
export interface Census {
  readonly rows: number;
  readonly empty: boolean;
  readonly plainNumbers: number;
  /** The rows at each level. */
  readonly counts: Int32Array;
  /** The levels, with "" for those that no row has or that mean a missing number. */
  readonly texts: readonly string[];
  readonly evidence: MarkEvidence;
  /** The user's own missing markers, in lower case. */
  readonly declared: ReadonlySet<string>;
}

function countNumbers(values: Float64Array, rows: number): number {
  let count = 0;
  for (let row = 0; row < rows; row++) if (!Number.isNaN(values[row])) count++;
  return count;
}

export function takeCensus(
  { numbers, codes, levels, marks }: RawColumn,
  rows: number,
  { missing = [] }: ImportOptions,
): Census {
  const declared = new Set(missing.map((marker) => marker.trim().toLowerCase()));
  const counts = new Int32Array(levels.length);
  if (codes) for (let row = 0; row < rows; row++) if (codes[row] >= 0) counts[codes[row]]++;
  const plainNumbers = numbers ? countNumbers(numbers, rows) : 0;
  const texts = levels.map((text, level) =>
    counts[level] === 0 || isMissingNumber(text) || declared.has(text.toLowerCase()) ? '' : text,
  );
  const evidence = markEvidence(texts, counts);
  if (marks && numbers) {
    evidence[marks.mark] += marks.sure;
    evidence.unsure += marks.unsure;
    if (marks.unsure)
      evidence.example ??= (numbers.find((value) => value % 1 > 0) ?? 1).toFixed(3).replace('.', marks.mark);
  }
  return {
    rows,
    empty: plainNumbers === 0 && counts.every((count) => count === 0),
    plainNumbers,
    counts,
    texts,
    evidence,
    declared,
  };
}

interface Conventions {
  readonly type?: ColumnType | 'verbatim';
  readonly decimal: Choice<DecimalMark>;
  readonly dateOrder?: Choice<DateOrder>;
  readonly thousands?: string;
}

export interface Typed {
  readonly column: Column;
  /** The missing markers met. */
  readonly markers: readonly string[];
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly question?: Omit<ColumnQuestion, 'columns'>;
  readonly warning?: string;
}

const rowsRead = (values: ArrayLike<number>, { counts }: Census): number =>
  counts.reduce((total, count, level) => total + (Number.isNaN(values[level]) ? 0 : count), 0);

/** Such words are strays like any other, but however many there are, they do not make a column text. */
const saysNothingThere = (text: string): boolean =>
  meansNever(text) || /^(missing|unknown|\?|#.*[!?]|#UNCALCULATED)$/i.test(text);

/** Whether the cells that did not read are few enough, or alike enough, to be slips among the `read` that did. */
function restAreStrays(values: ArrayLike<number>, read: number, others: number, { texts, counts }: Census): boolean {
  const words = [...texts.keys()].filter(
    (level) => texts[level] && Number.isNaN(values[level]) && !saysNothingThere(texts[level]),
  );
  const strays = words.reduce((total, level) => total + counts[level], others);
  return read > 0 && (4 * strays <= read || (words.length <= 2 && strays < read));
}

/** Digits that a number would lose or change: 01001, or an id too long for a double. */
function holdsIds({ numbers }: RawColumn, { texts, evidence, plainNumbers }: Census): boolean {
  if (evidence['.'] + evidence[','] + evidence.unsure > 0) return false;
  const isId = (text: string): boolean =>
    /^0\d+$/.test(text) ||
    (/^\d{16,}$/.test(text) && BigInt(text) !== BigInt(Math.min(Number(text), 1e308)) && String(Number(text)) !== text);
  return texts.some(isId) && !(plainNumbers > 0 && numbers!.some((value) => value < 0));
}

function asText(raw: RawColumn, { rows, counts, declared }: Census, verbatim: boolean): Typed {
  // Among two-letter codes, NA is Namibia or North America.
  const others = raw.levels.filter((text, level) => counts[level] > 0 && !isMissingText(text));
  const twoLetterCodes = others.length > 1 && others.every((text) => /^[a-z][a-z\d]$/i.test(text));
  const markers = new Set<string>();
  const codeOf = new Map<string, number>();
  const encode = (text: string): number => {
    const missing = verbatim ? !text : isMissingText(text) && !(/^na$/i.test(text) && twoLetterCodes);
    if (missing || (declared.size > 0 && declared.has(text.toLowerCase()))) return (markers.add(text), -1);
    let code = codeOf.get(text);
    if (code === undefined) codeOf.set(text, (code = codeOf.size));
    return code;
  };
  const recoded = raw.levels.map((text, level) => (counts[level] ? encode(text) : -1));
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const level = raw.codes ? raw.codes[row] : -1;
    codes[row] = level >= 0 ? recoded[level] : encode(cellText(raw, row));
  }
  return {
    column: { kind: 'text', name: raw.name, codes, levels: [...codeOf.keys()] },
    markers: [...markers].filter(Boolean),
  };
}

/** A little unused room at the end costs less than a copy. */
const trimmed = (values: Float64Array, rows: number): Float64Array =>
  values.length < 1.2 * rows ? values.subarray(0, rows) : values.slice(0, rows);

function asNumbers(
  raw: RawColumn,
  census: Census,
  levelValues: ArrayLike<number>,
  extra: Partial<NumberColumn>,
): Typed {
  const { rows, texts, counts, declared } = census;
  const values = (raw.numbers && trimmed(raw.numbers, rows)) ?? new Float64Array(rows).fill(NaN);
  const codes = raw.codes?.subarray(0, rows) ?? new Int32Array(0);
  const spread = spreadLevels({ codes, levels: raw.levels }, levelValues, (level) => !texts[level], values);
  const markers = raw.levels.filter((text, level) => text && counts[level] > 0 && !texts[level]);
  for (const marker of extra.format ? [] : declared) {
    const code = parseNumber(marker, raw.marks?.mark ?? '.');
    if (values.includes(code) && !Number.isNaN(code)) markers.push(marker);
    for (let row = values.indexOf(code); row >= 0; row = values.indexOf(code, row)) values[row] = NaN;
  }
  return { column: { kind: 'number', name: raw.name, ...spread, ...extra }, markers };
}

function asTimes(raw: RawColumn, census: Census, { dateOrder, type }: Conventions): Typed | undefined {
  const { texts, plainNumbers } = census;
  if (texts.length > 500 && !readTimes(texts.slice(0, 500), 'dmy')) return undefined;
  const times = readTimes(texts, dateOrder?.value ?? 'dmy');
  if (!times) return undefined;
  const zeros = plainNumbers && raw.numbers!.subarray(0, census.rows).filter((value) => value === 0).length;
  if (type !== 'time' && !restAreStrays(times.values, rowsRead(times.values, census), plainNumbers - zeros, census))
    return undefined;
  const example = dateOrder?.openIn;
  const typed = asNumbers({ ...raw, numbers: undefined }, census, times.values, {
    format: times.format,
    ...(times.spelling && { spelling: times.spelling }),
    ...(example && { doubt: dateOrderDoubt(raw.name, example) }),
  });
  const strays = [...((typed.column as NumberColumn).strays ?? [])];
  for (let row = 0; plainNumbers > 0 && row < census.rows; row++) {
    if (!Number.isNaN(raw.numbers![row])) strays.push({ row, text: cellText(raw, row) });
  }
  const shortYear = texts.find(
    (text, level) => !Number.isNaN(times.values[level]) && times.format !== 'clock' && !/\d{4}/.test(text),
  );
  return {
    ...typed,
    column: strays.length
      ? { ...(typed.column as NumberColumn), strays: strays.sort((a, b) => a.row - b.row) }
      : typed.column,
    dateOrder: dateOrder?.value,
    question: example ? { option: 'dateOrder', example } : undefined,
    warning:
      shortYear && `Two-digit years in ${quoted(raw.name)}, as in ${quoted(shortYear)}, were read as 1950 to 2049.`,
  };
}

function readLevels({ texts, counts, plainNumbers }: Census, { decimal, thousands }: Conventions): number[] {
  const values = texts.map((text) => (text ? parseNumber(text, decimal.value, thousands) : NaN));
  // 12% beside a plain 11 is a slip, not 0.12.
  const percents = texts.reduce((total, text, level) => total + (text.endsWith('%') ? counts[level] : 0), 0);
  return percents >= plainNumbers ? values : values.map((value, level) => (texts[level].endsWith('%') ? NaN : value));
}

const decimalDoubt = (name: string, example: string): string =>
  `In column ${quoted(name)}, ${quoted(example)} could have a decimal mark or a thousands mark. ` +
  'Choose the decimal mark when importing (--decimal-mark point or --decimal-mark comma).';

/** The column under the type that its cells show. Undefined when its plain numbers must be read again as text. */
export function typeColumn(raw: RawColumn, census: Census, conventions: Conventions): Typed | undefined {
  const { type, decimal } = conventions;
  const { texts, plainNumbers } = census;
  const lostSpelling = raw.marks !== undefined && plainNumbers > 0;
  const text = (): Typed | undefined => (lostSpelling ? undefined : asText(raw, census, type === 'verbatim'));
  if (type === 'text' || type === 'verbatim' || (!type && holdsIds(raw, census))) return text();

  // Thousands of different words are names or ids; there is no need to try each as a number and a date.
  const sampled = texts.filter((_, level) => level % Math.ceil(texts.length / 200) === 0);
  if (!type && plainNumbers === 0 && texts.length > 2000 && !sampled.some(isValue)) return text();

  const truths = texts.map((word) => (/^true$/i.test(word) ? 1 : /^false$/i.test(word) ? 0 : NaN));
  if (!type && plainNumbers === 0 && restAreStrays(truths, rowsRead(truths, census), 0, census)) {
    return asNumbers(raw, census, truths, { format: 'boolean' });
  }
  const times = type === 'number' ? undefined : asTimes(raw, census, conventions);
  if (times) return times;

  const values = readLevels(census, conventions);
  const blank = plainNumbers === 0 && texts.every((word) => !word);
  if (!type && !blank && !restAreStrays(values, plainNumbers + rowsRead(values, census), 0, census)) return text();
  if (lostSpelling && raw.marks.mark !== decimal.value && raw.marks.sure + raw.marks.unsure > 0) return undefined;
  const example = decimal.openIn;
  const typed = asNumbers(raw, census, values, example ? { doubt: decimalDoubt(raw.name, example) } : {});
  const dash = typed.markers.find((marker) => /^[-–—]+$/.test(marker) && !census.declared.has(marker));
  return {
    ...typed,
    warning: dash && `${quoted(dash)} in ${quoted(raw.name)} was read as missing. If it means zero, recode it.`,
    decimal: decimal.value,
    question: example ? { option: 'decimal', example } : undefined,
  };
}
