import { InputError } from '../contract/errors';
import { quoted } from '../contract/wording';
import {
  civil,
  daysOf,
  firstDay,
  formatValue,
  isPeriodFormat,
  isTimeFormat,
  type PeriodFormat,
  periodNumber,
  periodOfDay,
  PERIODS_A_YEAR,
  SECONDS_A_DAY,
  STATA_EPOCH_DAYS,
} from './dates';
import { rankValues } from './factor';
import { type DayScale, type Frequency, inferScale, periodScale } from './frequency';
import type { NumberColumn } from './table';
import { judgeDateOrder, parseSplitYear, parseTime } from './time-text';

/** Maps a time column onto a numeric axis on which one step is one period of the calendar. */
export interface Calendar {
  /** Absent for plain numbers. */
  readonly frequency?: Frequency;
  /** The position of a value of `column`: the time column itself, or a cohort column read against it. */
  position(value: number, column: NumberColumn): number;
  label(position: number): string;
  /** The position of a typed period; NaN when it is not one. */
  parse(text: string): number;
}

type Kind = Pick<NumberColumn, 'format' | 'spelling'>;

/** `place` gives NaN for a value that does not name one period of the axis. */
interface Axis extends Pick<Calendar, 'frequency' | 'label'> {
  place(value: number, kind: Kind): number;
}

const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1000 && value <= 9999;

/** A date or a period falls in the period that holds it, unless it is longer than that. */
function placeOnScale(scale: DayScale, value: number, { format }: Kind): number {
  if (!format && !isYear(value)) return NaN;
  const given = format ?? 'year';
  if (!isTimeFormat(given)) return NaN;
  const perYear = isPeriodFormat(scale.frequency) ? PERIODS_A_YEAR[scale.frequency] : Infinity;
  return isPeriodFormat(given) && PERIODS_A_YEAR[given] < perYear ? NaN : scale.position(firstDay(value, given));
}

function numberAxis(distinct: Float64Array): Axis {
  const years = distinct.every(isYear) ? periodScale('year') : undefined;
  return {
    place: (value, kind) => (!isTimeFormat(kind.format) ? value : years ? placeOnScale(years, value, kind) : NaN),
    label: String,
  };
}

function periodAxis(time: NumberColumn, format: PeriodFormat, distinct: Float64Array): Axis {
  const scale = periodScale(format);
  // Stata users often leave a cohort unformatted, holding the same count as the time column.
  const reach = 50 * PERIODS_A_YEAR[format];
  const isCount = (value: number): boolean =>
    !time.spelling && value >= distinct[0] - reach && value <= distinct[distinct.length - 1] + reach;
  return {
    frequency: format,
    place: (value, kind) =>
      kind.format === format || (!kind.format && isCount(value)) ? value : placeOnScale(scale, value, kind),
    label: (position) => formatValue(position, time),
  };
}

function dateAxis(days: Float64Array, spell: (days: number) => string): Axis {
  const scale = inferScale(days);
  const dayAt = new Map(Array.from(days, (day) => [scale.position(day), day]));
  return {
    frequency: scale.frequency,
    place: (value, kind) => placeOnScale(scale, value, kind),
    label: (position) => spell(dayAt.get(position) ?? scale.day(position)),
  };
}

/** Several instants a day: a step is the longest of an hour, a minute and a second that divides every gap. */
function instantAxis(time: NumberColumn, seconds: Float64Array): Axis {
  const step = [3600, 60].find((length) => seconds.every((value) => (value - seconds[0]) % length === 0)) ?? 1;
  const offset = seconds[0] % step;
  return {
    frequency: step === 1 ? 'second' : step === 60 ? 'minute' : 'hour',
    place: (value, { format }) =>
      format === 'datetime' || format === 'date'
        ? (value * (format === 'date' ? SECONDS_A_DAY : 1) - offset) / step
        : NaN,
    label: (position) => formatValue(position * step + offset, time),
  };
}

/** The day that 20103, 201007 or 20100701 begins on, when it has `digits` digits after the year. */
function unpack(value: number, digits: number): number {
  const [year, rest] = [Math.floor(value / 10 ** digits), value % 10 ** digits];
  const month = digits === 1 ? 3 * rest - 2 : digits === 2 ? rest : Math.floor(rest / 100);
  const day = digits === 4 ? rest % 100 : 1;
  if (!Number.isInteger(value) || year < 1800 || year > 2200 || month < 1 || month > 12) return NaN;
  return civil(daysOf(year, month, day)).day === day ? daysOf(year, month, day) : NaN;
}

function pack(days: number, digits: number): string {
  const { year, month, day } = civil(days);
  return String(year * 10 ** digits + (digits === 1 ? Math.ceil(month / 3) : digits === 2 ? month : 100 * month + day));
}

/** Quarters, months or dates written as bare digits. As plain numbers they would jump at each new year. */
function packedAxis(distinct: Float64Array): Axis | undefined {
  const digits = String(distinct[0]).length - 4;
  if (![1, 2, 4].includes(digits)) return undefined;
  const days = distinct.map((value) => unpack(value, digits));
  if (days.some(Number.isNaN)) return undefined;
  if (digits < 4 && periodOfDay(days[0], 'year') === periodOfDay(days[days.length - 1], 'year')) return undefined;
  // 201001 .. 201004, 201101 .. are quarters.
  if (digits === 2 && distinct.every((value) => value % 100 <= 4)) {
    const place = (value: number): number => periodNumber('quarter', Math.floor(value / 100), value % 100);
    return {
      frequency: 'quarter',
      place: (value, kind) =>
        !kind.format && value > 9999 ? place(value) : placeOnScale(periodScale('quarter'), value, kind),
      label: (position) => formatValue(position, { format: 'quarter', spelling: '{Y}{nn}' }),
    };
  }
  const axis = dateAxis(days, (day) => pack(day, digits));
  return {
    ...axis,
    place: (value, kind) =>
      kind.format || isYear(value) ? axis.place(value, kind) : axis.place(unpack(value, digits), { format: 'date' }),
  };
}

/** The day 0 of Excel, Stata and R. */
const ORIGINS = [-25_569, -STATA_EPOCH_DAYS, 0];

/** Dates that have lost their format: counts of days that all begin a month, or all end one. */
function serialAxis(distinct: Float64Array): Axis | undefined {
  if (distinct.length < 3 || distinct[0] < 3000 || !distinct.every(Number.isInteger)) return undefined;
  const origin = ORIGINS.find((zero) =>
    [0, 1].some((later) => distinct.every((count) => civil(zero + count + later).day === 1)),
  );
  if (origin === undefined) return undefined;
  const axis = dateAxis(
    distinct.map((count) => count + origin),
    (day) => String(day - origin),
  );
  const place: Axis['place'] = (value, kind) =>
    kind.format || (isYear(value) && value < 3000)
      ? axis.place(value, kind)
      : axis.place(value + origin, { format: 'date' });
  return { ...axis, place };
}

function axisOf(time: NumberColumn): Axis {
  const distinct = rankValues(time.values).distinct.filter(Number.isFinite);
  const { format } = time;
  if (distinct.length === 0) return numberAxis(distinct);
  if (isPeriodFormat(format)) return periodAxis(time, format, distinct);
  if (!isTimeFormat(format)) return packedAxis(distinct) ?? serialAxis(distinct) ?? numberAxis(distinct);
  const days = distinct.map((value) => firstDay(value, format));
  if (days.every((day, place) => day !== days[place - 1])) {
    return dateAxis(days, (day) => formatValue(day, { format: 'date', spelling: time.spelling }));
  }
  return instantAxis(
    { ...time, format: 'datetime' },
    format === 'date' ? distinct.map((day) => day * SECONDS_A_DAY) : distinct,
  );
}

function parseOn(axis: Axis, typed: string): number {
  const text = typed.trim();
  if (text === '') return NaN;
  if (!Number.isNaN(Number(text))) return axis.place(Number(text), {});
  const { order, basis } = judgeDateOrder([text]);
  const time = (axis.frequency === 'year' && parseSplitYear(text)) || parseTime(text, order);
  return time && basis !== 'open' ? axis.place(time.value, time) : NaN;
}

const calendars = new WeakMap<NumberColumn, Calendar>();

export function calendarOf(time: NumberColumn): Calendar {
  const known = calendars.get(time);
  if (known) return known;
  const axis = axisOf(time);
  const calendar: Calendar = {
    frequency: axis.frequency,
    label: axis.label,
    parse: (text) => parseOn(axis, text),
    position(value, column) {
      const position = axis.place(value, column);
      if (!Number.isNaN(position) || Number.isNaN(value)) return position;
      throw new InputError(
        `${quoted(column.name)} holds ${formatValue(value, column)}, which does not name one period of ` +
          `${quoted(time.name)}. Write its values like ${formatValue(time.values.find(Number.isFinite) ?? 0, time)}.`,
      );
    },
  };
  calendars.set(time, calendar);
  return calendar;
}
