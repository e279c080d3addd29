import {
  civil,
  daysOf,
  MONTH_NAMES,
  type PeriodFormat,
  periodNumber,
  PERIODS_A_YEAR,
  SECONDS_A_DAY,
  weekday,
} from './dates';
import type { NumberFormat } from './table';

export type DateOrder = 'dmy' | 'mdy';

export interface TimeValue {
  readonly format: NumberFormat;
  readonly value: number;
  readonly spelling?: string;
}

const LETTER_FORMATS: Record<string, PeriodFormat> = { q: 'quarter', m: 'month', h: 'half', s: 'half', w: 'week' };

/** Two-digit years run from 1950 to 2049. */
const fullYear = (digits: string): number => Number(digits) + (digits.length > 2 ? 0 : +digits < 50 ? 2000 : 1900);

function monthNumber(name: string): number {
  const typed = name.toLowerCase();
  return MONTH_NAMES.findIndex((month) => month.toLowerCase().startsWith(typed)) + 1;
}

function monthToken(name: string): string {
  if (name.length > 3) return '{Month}';
  return name === name.toUpperCase() ? '{MON}' : name === name.toLowerCase() ? '{mon}' : '{Mon}';
}

const partToken = (digits: string): string => (digits.startsWith('0') ? '{nn}' : '{n}');

function period(format: PeriodFormat, year: number, part: number, spelling: string): TimeValue | undefined {
  if (part < 1 || part > PERIODS_A_YEAR[format]) return undefined;
  return { format, value: periodNumber(format, year, part), spelling };
}

function isoWeek(year: number, week: number, spelling: string): TimeValue | undefined {
  const january4 = daysOf(year, 1, 4);
  const monday = january4 - weekday(january4) + 7 * (week - 1);
  return civil(monday + 3).year === year ? { format: 'date', value: monday, spelling } : undefined;
}

function parsePeriod(text: string): TimeValue | undefined {
  let match = /^(\d{4})([-_:/ ]?)([qmhsw])(\d\d?)$/i.exec(text);
  if (match) {
    const [, year, gap, letter, part] = match;
    const spelling = `{Y}${gap}${letter}${partToken(part)}`;
    if (letter === 'W' || (letter === 'w' && gap)) return isoWeek(+year, +part, spelling);
    return period(LETTER_FORMATS[letter.toLowerCase()], +year, +part, spelling);
  }
  if ((match = /^([qh])(\d)([-/ ]?)(\d{4})$/i.exec(text))) {
    return period(LETTER_FORMATS[match[1].toLowerCase()], +match[4], +match[2], `${match[1]}{n}${match[3]}{Y}`);
  }
  if ((match = /^(\d{4})([-/])(\d\d?)$/.exec(text))) {
    return period('month', +match[1], +match[3], `{Y}${match[2]}${partToken(match[3])}`);
  }
  if ((match = /^(\d\d?)([-/])(\d{4})$/.exec(text))) {
    return period('month', +match[3], +match[1], `${partToken(match[1])}${match[2]}{Y}`);
  }
  if ((match = /^([a-z]{3,9})(\.?,?[-/ ]?(?=\d{4})|-)(\d{4}|\d\d)$/i.exec(text))) {
    const [, name, gap, year] = match;
    return period('month', fullYear(year), monthNumber(name), monthToken(name) + gap + (year[2] ? '{Y}' : '{y}'));
  }
  if ((match = /^(\d{4})([-/ ]?)([a-z]{3,9})$/i.exec(text))) {
    return period('month', +match[1], monthNumber(match[3]), `{Y}${match[2]}${monthToken(match[3])}`);
  }
  return undefined;
}

/** A school or fiscal year such as 2010-11 or 2010/2011, counted as the year it starts in. */
export function parseSplitYear(text: string): TimeValue | undefined {
  const match = /^(\d{4})([-/–])(\d\d|\d{4})$/.exec(text);
  if (!match || !String(+match[1] + 1).endsWith(match[3])) return undefined;
  return { format: 'year', value: +match[1], spelling: `{Y}${match[2]}${match[3][2] ? '{Y+1}' : '{y+1}'}` };
}

function validDay(year: number, month: number, day: number): number {
  const days = daysOf(year, month, day);
  return month >= 1 && month <= 12 && civil(days).day === day && day <= 31 ? days : NaN;
}

function parseDay(text: string, order: DateOrder): number {
  let match = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text);
  if (match) return validDay(+match[1], +match[3], +match[4]);
  if ((match = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/.exec(text))) {
    const [day, month] = order === 'dmy' ? [match[1], match[3]] : [match[3], match[1]];
    return validDay(fullYear(match[4]), +month, +day);
  }
  if ((match = /^(\d\d?)\.?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/i.exec(text))) {
    return validDay(fullYear(match[3]), monthNumber(match[2]), +match[1]);
  }
  if ((match = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})$/i.exec(text))) {
    return validDay(+match[3], monthNumber(match[1]), +match[2]);
  }
  return NaN;
}

const CLOCK = /(?:^|[T ])(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

/** A date, an instant, a clock time or a period, in any usual spelling. A time zone is ignored: the clock time stands. */
export function parseTime(text: string, order: DateOrder = 'dmy'): TimeValue | undefined {
  if (text.length < 4 || text.length > 40 || !/\d/.test(text)) return undefined;
  const clock = text.includes(':') ? CLOCK.exec(text) : null;
  if (!clock) {
    const days = parseDay(text, order);
    return Number.isNaN(days) ? parsePeriod(text) : { format: 'date', value: days };
  }
  const hours = clock[4] ? (+clock[1] % 12) + (/p/i.test(clock[4]) ? 12 : 0) : +clock[1];
  const seconds = 3600 * hours + 60 * +clock[2] + Number(clock[3] ?? 0);
  if (clock.index === 0) return { format: 'clock', value: seconds };
  const days = parseDay(text.slice(0, clock.index), order);
  return Number.isNaN(days) || hours > 24 ? undefined : { format: 'datetime', value: days * SECONDS_A_DAY + seconds };
}

/** Many texts read as one kind of time. */
export interface TimeReading extends Omit<TimeValue, 'value'> {
  /** NaN where a text is not a time of this kind. */
  readonly values: Float64Array;
  readonly found: number;
}

/** "2010-10" and "May 2010" do not show whether their neighbours are padded or spelled out. */
function commonSpelling(times: readonly TimeValue[]): string | undefined {
  const counts = new Map<string | undefined, number>();
  for (const { spelling } of times) counts.set(spelling, (counts.get(spelling) ?? 0) + 1);
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1] || (String(a[0]) < String(b[0]) ? -1 : 1))[0];
  const fuller = commonest?.replace('{n}', '{nn}').replace('{Mon}', '{Month}');
  return counts.has(fuller) ? fuller : commonest;
}

/** Reads `texts` as the kind of time that most of them are; undefined when none is a time. */
export function readTimes(texts: readonly string[], order: DateOrder): TimeReading | undefined {
  let parsed = texts.map((text) => parseTime(text, order));
  const splitYears = texts.map(parseSplitYear);
  if (splitYears.filter(Boolean).length > parsed.filter(Boolean).length) parsed = splitYears;
  const kindOf = (time?: TimeValue): NumberFormat | undefined => (time?.format === 'datetime' ? 'date' : time?.format);
  const counts = new Map<NumberFormat, number>();
  for (const time of parsed) if (time) counts.set(kindOf(time)!, (counts.get(kindOf(time)!) ?? 0) + 1);
  if (counts.size === 0) return undefined;
  const [kind, found] = [...counts].sort((a, b) => b[1] - a[1])[0];
  const kept = parsed.filter((time): time is TimeValue => kindOf(time) === kind);
  const timed = kept.some(({ format, value }) => format === 'datetime' && value % SECONDS_A_DAY !== 0);
  const values = Float64Array.from(parsed, (time) => {
    if (!time || kindOf(time) !== kind) return NaN;
    if (time.format === 'datetime') return timed ? time.value : time.value / SECONDS_A_DAY;
    return timed ? time.value * SECONDS_A_DAY : time.value;
  });
  const spelling = commonSpelling(kept);
  return { format: timed ? 'datetime' : kind, ...(spelling && { spelling }), values, found };
}

export interface OrderVerdict {
  readonly order: DateOrder;
  /** `shown`: only this order reads the dates. `open`: both do, differently. `moot`: it makes no difference. */
  readonly basis: 'shown' | 'open' | 'moot';
  readonly example?: string;
}

/** Whether dates such as 03/04/2020 put the day or the month first. */
export function judgeDateOrder(texts: readonly string[]): OrderVerdict {
  const dates = texts.flatMap((text) => {
    const match = /^(\d\d?)([-/.])(\d\d?)\2\d\d/.exec(text);
    return match ? [{ text, first: +match[1], second: +match[3], dotted: match[2] === '.' }] : [];
  });
  const dayFirst = dates.filter(({ first, second }) => first > 12 && second <= 12).length;
  const monthFirst = dates.filter(({ first, second }) => second > 12 && first <= 12).length;
  const example = dates.find(({ first, second }) => first !== second && first <= 12 && second <= 12)?.text;
  const order = monthFirst > dayFirst ? 'mdy' : 'dmy';
  if (dayFirst + monthFirst > 0) return { order, basis: 'shown' };
  if (example === undefined) return { order, basis: 'moot' };
  // Nobody who writes dates with points puts the month first.
  if (dates.every(({ dotted }) => dotted)) return { order, basis: 'shown' };
  return { order: dates.every(({ second }) => second === 1) ? 'mdy' : 'dmy', basis: 'open', example };
}
