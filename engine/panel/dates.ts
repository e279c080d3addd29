import type { NumberColumn, NumberFormat } from './table';

export const SECONDS_A_DAY = 86_400;
/** Stata counts from 1960-01-01, this many days before our origin. */
export const STATA_EPOCH_DAYS = 3653;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');

/** Formats that count whole periods, and how many of them make a year. */
export const PERIODS_A_YEAR = { year: 1, half: 2, quarter: 4, month: 12, week: 52 } as const;
export type PeriodFormat = keyof typeof PERIODS_A_YEAR;

export const isPeriodFormat = (format: string | undefined): format is PeriodFormat =>
  format !== undefined && Object.hasOwn(PERIODS_A_YEAR, format);

export const isTimeFormat = (format: NumberFormat | undefined): boolean =>
  isPeriodFormat(format) || format === 'date' || format === 'datetime';

/** Days from 1970-01-01. Months count from 1, and an excess of months or days carries over. */
export const daysOf = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day) / (1000 * SECONDS_A_DAY);

export function civil(days: number): { year: number; month: number; day: number } {
  const date = new Date(Math.floor(days) * 1000 * SECONDS_A_DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Monday is 0. */
export const weekday = (days: number): number => (((Math.floor(days) + 3) % 7) + 7) % 7;

/** The stored number of a year's `part`-th period, counting parts from 1. */
export const periodNumber = (format: PeriodFormat, year: number, part: number): number =>
  format === 'year' ? year : (year - 1960) * PERIODS_A_YEAR[format] + part - 1;

function periodParts(format: PeriodFormat, value: number): { year: number; part: number } {
  if (format === 'year') return { year: value, part: 1 };
  const years = Math.floor(value / PERIODS_A_YEAR[format]);
  return { year: 1960 + years, part: value - years * PERIODS_A_YEAR[format] + 1 };
}

/** The day on which a date, an instant or a period begins. */
export function firstDay(value: number, format: NumberFormat | undefined): number {
  if (!isPeriodFormat(format)) return Math.floor(format === 'datetime' ? value / SECONDS_A_DAY : value);
  const { year, part } = periodParts(format, Math.floor(value));
  if (format === 'week') return daysOf(year, 1, 7 * part - 6);
  return daysOf(year, ((part - 1) * 12) / PERIODS_A_YEAR[format] + 1, 1);
}

/** The period that holds a day. The 52nd week runs to the end of its year. */
export function periodOfDay(days: number, format: PeriodFormat): number {
  const { year, month } = civil(days);
  if (format === 'week')
    return periodNumber(format, year, Math.min(52, 1 + Math.floor((days - daysOf(year, 1, 1)) / 7)));
  return periodNumber(format, year, Math.ceil((month * PERIODS_A_YEAR[format]) / 12));
}

const padded = (value: number, width = 2): string => String(value).padStart(width, '0');

export function isoDate(days: number): string {
  const { year, month, day } = civil(days);
  return Number.isNaN(year) ? String(days) : `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
}

function clockTime(seconds: number): string {
  const whole = Math.floor(Math.abs(seconds) + 1e-4);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  return (seconds < 0 ? '-' : '') + parts.map((part) => padded(part)).join(':');
}

export function isoInstant(seconds: number): string {
  const days = Math.floor((seconds + 1e-4) / SECONDS_A_DAY);
  return `${isoDate(days)}T${clockTime(Math.max(0, seconds - days * SECONDS_A_DAY))}`;
}

const USUAL_SPELLING: Record<PeriodFormat, string> = {
  year: '{Y}',
  half: '{Y}h{n}',
  quarter: '{Y}q{n}',
  month: '{Y}m{n}',
  week: '{Y}w{n}',
};

function spell(spelling: string, year: number, part: number): string {
  const month = MONTH_NAMES[part - 1] ?? '';
  const tokens: Record<string, string> = {
    Y: String(year),
    y: padded(year % 100),
    'Y+1': String(year + 1),
    'y+1': padded((year + 1) % 100),
    n: String(part),
    nn: padded(part),
    Month: month,
    Mon: month.slice(0, 3),
    MON: month.slice(0, 3).toUpperCase(),
    mon: month.slice(0, 3).toLowerCase(),
  };
  return spelling.replace(/\{([^}]+)\}/g, (_, token: string) => tokens[token]);
}

/** An ISO week belongs to the year of its Thursday. */
function spellIsoWeek(spelling: string, days: number): string {
  const thursday = days - weekday(days) + 3;
  const { year } = civil(thursday);
  return spell(spelling, year, 1 + Math.floor((thursday - daysOf(year, 1, 1)) / 7));
}

/** A stored number as a person reads it: "2010Q3", "2010-07-01", or the number in full. */
export function formatValue(value: number, { format, spelling }: Pick<NumberColumn, 'format' | 'spelling'>): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '' : value > 0 ? 'Inf' : '-Inf';
  if (isPeriodFormat(format) && Number.isInteger(value)) {
    const { year, part } = periodParts(format, value);
    return spell(spelling ?? USUAL_SPELLING[format], year, part);
  }
  if (format === 'date') return spelling ? spellIsoWeek(spelling, value) : isoDate(value);
  if (format === 'datetime') return isoInstant(value);
  if (format === 'clock') return clockTime(value);
  if (format === 'boolean') return value ? 'TRUE' : 'FALSE';
  return String(value);
}
