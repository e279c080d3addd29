import { InputError } from '../../contract/errors';
import { tabulate } from '../../numerics/vector';
import { numbersOf } from '../../panel/coerce';
import {
  civil,
  daysOf,
  firstDay,
  isTimeFormat,
  type PeriodFormat,
  periodNumber,
  periodOfDay,
  PERIODS_A_YEAR,
} from '../../panel/dates';
import type { Frame } from '../../panel/frame';
import { type Column, type NumberColumn, takeFromColumn, textColumn, textKey } from '../../panel/table';
import { groupsOf, type Statistic, summarise } from '../groups';
import { eventTimes, shiftedRows } from '../shift';
import { align } from './compare';
import {
  asColumn,
  asCondition,
  asNumbers,
  asText,
  describe,
  isColumn,
  isMissingAt,
  isText,
  made,
  testLevels,
  type Value,
} from './values';

export interface FormulaFunction {
  /** The fewest and the most inputs. */
  readonly takes: readonly [number, number];
  apply(inputs: readonly Value[], data: Frame): Value;
}

const define = (least: number, most: number, apply: FormulaFunction['apply']): FormulaFunction => ({
  takes: [least, most],
  apply,
});

/** What has no finite answer, such as log(0) or 1 / 0, is missing. */
const finite = (value: number): number => (Number.isFinite(value) ? value : NaN);

const unary = (step: (x: number) => number): FormulaFunction =>
  define(1, 1, ([x], { rows }) => made(asNumbers(x, rows).values.map((value) => finite(step(value)))));

function pairwise(a: Float64Array, b: Float64Array, step: (a: number, b: number) => number): NumberColumn {
  return made(tabulate(a.length, (row) => (Number.isNaN(a[row]) || Number.isNaN(b[row]) ? NaN : step(a[row], b[row]))));
}

const arithmetic = (step: (a: number, b: number) => number, most = 2): FormulaFunction =>
  define(2, most, (inputs, { rows }) =>
    inputs
      .map((input) => asNumbers(input, rows))
      .reduce((a, b) => pairwise(a.values, b.values, (x, y) => finite(step(x, y)))),
  );

/** A time plus or minus a number is a time; two times are subtracted on one calendar. */
const additive = (sign: 1 | -1): FormulaFunction =>
  define(2, 2, ([a, b], { rows }) => {
    const isTime = (value: Value): boolean => isColumn(value) && isTimeFormat(numbersOf(value).format);
    const left = asNumbers(a, rows);
    const [x, y] = isTime(b) && sign < 0 ? align(a, b, rows) : [left.values, asNumbers(b, rows).values];
    const result = pairwise(x, y, (first, second) => first + sign * second);
    return isTime(a) && !isTime(b) ? { ...result, format: left.format, spelling: left.spelling } : result;
  });

const compare = (a: Value, b: Value, rows: number, test: (a: number, b: number) => boolean): NumberColumn =>
  pairwise(...align(a, b, rows), (x, y) => Number(test(x, y)));

const comparison = (test: (a: number, b: number) => boolean): FormulaFunction =>
  define(2, 2, ([a, b], { rows }) => compare(a, b, rows, test));

/** `decisive` on either side settles it, even when the other is missing. */
function connect(a: Value, b: Value, rows: number, decisive: 0 | 1): NumberColumn {
  const [x, y] = [asCondition(a, rows), asCondition(b, rows)];
  return made(tabulate(rows, (row) => (x[row] === decisive || y[row] === decisive ? decisive : x[row] * y[row])));
}

/** Row by row, the value of the option that `pick` names; missing for -1. */
function choose(
  options: readonly Value[],
  rows: number,
  pick: (row: number, columns: readonly Column[]) => number,
): Column {
  if (options.some(isText)) {
    const columns = options.map((option) => asText(option, rows));
    return textColumn(
      '',
      Array.from({ length: rows }, (_, row) => {
        const column = columns[pick(row, columns)];
        return column?.levels[column.codes[row]] ?? null;
      }),
    );
  }
  const columns = options.map((option) => asNumbers(option, rows));
  const times = columns.filter(({ format }) => isTimeFormat(format));
  const result = made(tabulate(rows, (row) => columns[pick(row, columns)]?.values[row] ?? NaN));
  if (times.length === 0) return result;
  const { format, spelling } = times[0];
  const fits = (column: NumberColumn): boolean =>
    column.format === format || (!column.format && (format === 'year' || !column.values.some(Number.isFinite)));
  if (columns.every(fits)) return { ...result, format, spelling };
  throw new InputError(
    `${describe(times[0])} holds dates or periods, so the other choices must be of the same kind, or NA.`,
  );
}

function wholeNumber(value: Value, what: string): number {
  if (typeof value === 'number' && Number.isInteger(value)) return value;
  throw new InputError(`${what} must be a whole number, written out.`);
}

const shifted = (x: Value, periods: Value, sign: 1 | -1, data: Frame): Column =>
  takeFromColumn(asColumn(x, data.rows), shiftedRows(data, sign * wholeNumber(periods, 'The number of periods')));

function daysIn(value: Value, rows: number): Float64Array {
  const { values, format } = asNumbers(value, rows);
  if (isTimeFormat(format)) return values.map((time) => (Number.isFinite(time) ? firstDay(time, format) : NaN));
  throw new InputError(`${describe(value)} does not hold dates or periods.`);
}

const datePart = (part: (date: ReturnType<typeof civil>) => number): FormulaFunction =>
  define(1, 1, ([x], { rows }) => made(daysIn(x, rows).map((days) => part(civil(days)))));

/** The period that holds a date, or the one with a given year and number. */
const periodMaker = (format: PeriodFormat): FormulaFunction =>
  define(1, 2, ([first, part], { rows }) => {
    if (part === undefined)
      return made(
        daysIn(first, rows).map((days) => periodOfDay(days, format)),
        format,
      );
    const valid = (number: number): boolean =>
      Number.isInteger(number) && number >= 1 && number <= PERIODS_A_YEAR[format];
    const periods = pairwise(asNumbers(first, rows).values, asNumbers(part, rows).values, (year, number) =>
      valid(number) ? periodNumber(format, year, number) : NaN,
    );
    return { ...periods, format };
  });

const byGroup = (statistic: Statistic): FormulaFunction =>
  define(1, Infinity, ([x, ...by], { rows }) => {
    const groups = groupsOf(
      by.map((value) => asColumn(value, rows)),
      rows,
    );
    const summary = summarise(asNumbers(x, rows), groups, statistic);
    return takeFromColumn(summary, groups.codes);
  });

const textTest = (test: (text: string, part: string) => boolean): FormulaFunction =>
  define(2, 2, ([x, part], { rows }) => {
    if (isColumn(part)) throw new InputError('Write the text to look for in quotes.');
    return testLevels(asText(x, rows), (text) => test(textKey(text), String(part).toLowerCase()));
  });

/** Halves round away from zero, as in Stata and spreadsheets. */
function round(value: number, digits: number): number {
  const scale = 10 ** digits;
  return (Math.sign(value) * Math.round(Number((Math.abs(value) * scale).toPrecision(15)))) / scale + 0;
}

/** What each operator and function does. Names are in lower case; engine/contract/formulas.ts describes them. */
export const functions: Readonly<Record<string, FormulaFunction>> = {
  '+': additive(1),
  '-': additive(-1),
  '*': arithmetic((a, b) => a * b),
  '/': arithmetic((a, b) => a / b),
  '^': arithmetic((a, b) => a ** b),
  '%': arithmetic((a, b) => a - b * Math.floor(a / b)),
  '==': comparison((a, b) => a === b),
  '!=': comparison((a, b) => a !== b),
  '<': comparison((a, b) => a < b),
  '<=': comparison((a, b) => a <= b),
  '>': comparison((a, b) => a > b),
  '>=': comparison((a, b) => a >= b),
  and: define(2, 2, ([a, b], { rows }) => connect(a, b, rows, 0)),
  or: define(2, 2, ([a, b], { rows }) => connect(a, b, rows, 1)),
  not: define(1, 1, ([x], { rows }) => made(asCondition(x, rows).map((truth) => 1 - truth))),
  in: define(2, Infinity, ([x, ...list], { rows }) =>
    list.reduce<Value>(
      (found, item) =>
        connect(
          found,
          compare(x, item, rows, (a, b) => a === b),
          rows,
          1,
        ),
      0,
    ),
  ),
  between: define(3, 3, ([x, least, most], { rows }) =>
    connect(
      compare(x, least, rows, (a, b) => a >= b),
      compare(x, most, rows, (a, b) => a <= b),
      rows,
      0,
    ),
  ),
  if: define(2, 3, ([condition, then, otherwise = NaN], { rows }) => {
    const holds = asCondition(condition, rows);
    return choose([otherwise, then], rows, (row) => (Number.isNaN(holds[row]) ? -1 : holds[row]));
  }),
  missing: define(1, Infinity, (inputs, { rows }) => {
    const columns = inputs.map((input) => asColumn(input, rows));
    return made(tabulate(rows, (row) => Number(columns.some((column) => isMissingAt(column, row)))));
  }),
  coalesce: define(2, Infinity, (inputs, { rows }) =>
    choose(inputs, rows, (row, columns) => columns.findIndex((column) => !isMissingAt(column, row))),
  ),

  log: unary(Math.log),
  log10: unary(Math.log10),
  log1p: unary(Math.log1p),
  asinh: unary(Math.asinh),
  exp: unary(Math.exp),
  sqrt: unary(Math.sqrt),
  abs: unary(Math.abs),
  floor: unary(Math.floor),
  ceil: unary(Math.ceil),
  round: define(1, 2, ([x, digits = 0], data) =>
    unary((value) => round(value, wholeNumber(digits, 'The number of digits'))).apply([x], data),
  ),
  min: arithmetic(Math.min, Infinity),
  max: arithmetic(Math.max, Infinity),

  lag: define(1, 2, ([x, periods = 1], data) => shifted(x, periods, -1, data)),
  lead: define(1, 2, ([x, periods = 1], data) => shifted(x, periods, 1, data)),
  diff: define(1, 2, ([x, periods = 1], data) => additive(-1).apply([x, shifted(x, periods, -1, data)], data)),
  since: define(1, 1, ([start], data) => made(eventTimes(data, isColumn(start) ? start : String(start)))),
  interact: define(2, Infinity, (inputs, { rows }) => {
    const columns = inputs.map((input) => asText(input, rows));
    const { codes, firstRows } = groupsOf(columns, rows);
    const levels = Array.from(firstRows, (row) =>
      columns.map((column) => column.levels[column.codes[row]]).join(' × '),
    );
    return { kind: 'text', name: '', codes, levels };
  }),

  mean: byGroup('mean'),
  median: byGroup('median'),
  sd: byGroup('sd'),
  total: byGroup('sum'),
  count: byGroup('count'),
  lowest: byGroup('min'),
  highest: byGroup('max'),

  year: datePart(({ year }) => year),
  quarter: datePart(({ month }) => Math.ceil(month / 3)),
  month: datePart(({ month }) => month),
  day: datePart(({ day }) => day),
  quarterly: periodMaker('quarter'),
  monthly: periodMaker('month'),
  date: define(3, 3, (inputs, { rows }) => {
    const [year, month, day] = inputs.map((input) => asNumbers(input, rows).values);
    const days = tabulate(rows, (row) => daysOf(year[row], month[row], day[row]));
    return made(
      days.map((value, row) => (civil(value).month === month[row] && civil(value).day === day[row] ? value : NaN)),
      'date',
    );
  }),

  number: define(1, 1, ([x], { rows }) => {
    const { strays: _strays, ...column } = numbersOf(asColumn(x, rows));
    return column;
  }),
  text: define(1, 1, ([x], { rows }) => asText(x, rows)),
  contains: textTest((text, part) => text.includes(part)),
  startswith: textTest((text, part) => text.startsWith(part)),
  substring: define(3, 3, ([x, start, length], { rows }) => {
    const { codes, levels } = asText(x, rows);
    const from = Math.max(0, wholeNumber(start, 'The start') - 1);
    const parts = textColumn(
      '',
      levels.map((text) => text.slice(from, from + wholeNumber(length, 'The length')) || null),
    );
    return takeFromColumn(parts, codes);
  }),
};

/** Names that users of Stata, R and spreadsheets will try. */
export const synonyms: Readonly<Record<string, string>> = {
  ln: 'log',
  ifelse: 'if',
  cond: 'if',
  'is.na': 'missing',
  inlist: 'in',
  inrange: 'between',
  ceiling: 'ceil',
  substr: 'substring',
};
