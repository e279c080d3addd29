import { InputError } from '../../contract/errors';
import { quoted, suggestion } from '../../contract/wording';
import { tabulate } from '../../numerics/vector';
import { calendarOf } from '../../panel/calendar';
import { numbersOf, plainNumber } from '../../panel/coerce';
import { formatValue, isTimeFormat } from '../../panel/dates';
import { type NumberColumn, type TextColumn, textKey } from '../../panel/table';
import { judgeDateOrder, parseTime } from '../../panel/time-text';
import { asNumbers, asText, describe, isColumn, isText, type Value } from './values';

type Pair = readonly [Float64Array, Float64Array];

/** Ranks in the order of both sides' texts together, equal for two spellings of one id. */
export function alignTexts(left: TextColumn, right: TextColumn): Pair {
  const matchCase = left.matchCase || right.matchCase;
  const keys = [left, right].map(({ levels }) => levels.map((text) => textKey(text, matchCase)));
  const rankOf = new Map([...new Set(keys.flat())].sort().map((key, rank) => [key, rank]));
  const ranks = ({ codes }: TextColumn, side: number): Float64Array => {
    const byLevel = keys[side].map((key) => rankOf.get(key)!);
    return tabulate(codes.length, (row) => (codes[row] < 0 ? NaN : byLevel[codes[row]]));
  };
  return [ranks(left, 0), ranks(right, 1)];
}

/** Each value's place on the calendar of `time`. */
export function positionsOn(time: NumberColumn, column: NumberColumn): Float64Array {
  const calendar = calendarOf(time);
  const known = new Map<number, number>();
  return column.values.map((value) => {
    if (!Number.isFinite(value)) return value;
    if (!known.has(value)) known.set(value, calendar.position(value, column));
    return known.get(value)!;
  });
}

/** A constant beside a column of numbers: a number, a value label, a date or a period. */
function alignConstant(column: NumberColumn, constant: number | string): Pair {
  const beside = (values: Float64Array, value: number): Pair => [values, new Float64Array(values.length).fill(value)];
  const text = String(constant);
  if (!isTimeFormat(column.format)) {
    if (typeof constant === 'number') return beside(column.values, constant);
    const labels = Object.entries(column.valueLabels ?? {});
    const code = Number(labels.find(([, label]) => textKey(label) === textKey(text))?.[0] ?? plainNumber(text));
    if (!Number.isNaN(code)) return beside(column.values, code);
    const advice = labels.length
      ? suggestion(
          text,
          labels.map(([, label]) => label),
        )
      : "Put a column's name between `backticks`, not quotes.";
    throw new InputError(`${describe(column)} holds numbers, so it cannot be compared with ${quoted(text)}. ${advice}`);
  }
  const { order, basis } = judgeDateOrder([text]);
  const exact = basis === 'open' ? undefined : parseTime(text, order);
  if (exact && exact.format === column.format) return beside(column.values, exact.value);
  const position = calendarOf(column).parse(text);
  if (!Number.isNaN(position)) return beside(positionsOn(column, column), position);
  const example = formatValue(column.values.find(Number.isFinite) ?? 0, column);
  throw new InputError(
    `${quoted(text)} is not a period of ${describe(column)}. Write it in quotes, like "${example}", or compare year(…) with a year.`,
  );
}

/** Two values as numbers that compare as the values do. */
export function align(left: Value, right: Value, rows: number): Pair {
  if ([left, right].some((side) => typeof side === 'number' && Number.isNaN(side))) {
    throw new InputError('Nothing can be compared with NA. Use missing(x) to test for a missing value.');
  }
  if (!isColumn(left) && isColumn(right)) {
    const [second, first] = align(right, left, rows);
    return [first, second];
  }
  if (isText(left) && isText(right)) {
    const times = isColumn(left) && !isColumn(right) && parseTime(right) ? numbersOf(left) : undefined;
    if (!times || times.strays || !isTimeFormat(times.format))
      return alignTexts(asText(left, rows), asText(right, rows));
  }
  const first = asNumbers(left, rows);
  if (!isColumn(right)) return alignConstant(first, right);
  const second = asNumbers(right, rows);
  if (first.format === second.format || !(isTimeFormat(first.format) || isTimeFormat(second.format)))
    return [first.values, second.values];
  // The coarser side sets the calendar; a date then falls in the period that holds it.
  const coarseness = ({ format }: NumberColumn): number =>
    ['datetime', 'date', 'week', 'month', 'quarter', 'half'].indexOf(format ?? '') >>> 0;
  const time = coarseness(first) >= coarseness(second) ? first : second;
  return [positionsOn(time, first), positionsOn(time, second)];
}
