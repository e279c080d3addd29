import { median } from '../numerics/vector';
import { civil, daysOf, firstDay, type PeriodFormat, periodOfDay, PERIODS_A_YEAR, weekday } from './dates';

export type Frequency = PeriodFormat | 'weekday' | 'day' | 'hour' | 'minute' | 'second';

/** Numbers the periods of one frequency. */
export interface DayScale {
  readonly frequency: Frequency;
  /** The period that holds a day. */
  position(days: number): number;
  /** A day that stands for a period. */
  day(position: number): number;
}

export const periodScale = (format: PeriodFormat): DayScale => ({
  frequency: format,
  position: (days) => periodOfDay(days, format),
  day: (position) => firstDay(position, format),
});

/** Periods that are named, as `model` is, by a certain month and day within them. */
function scaleLike(format: PeriodFormat, model: number): DayScale {
  const { month, day } = civil(model);
  const monthsIn = (month - 1) % (12 / PERIODS_A_YEAR[format]);
  const atMonthEnd = civil(model + 1).day === 1;
  return {
    ...periodScale(format),
    day(position) {
      const start = civil(firstDay(position, format));
      const monthEnd = daysOf(start.year, start.month + monthsIn + 1, 0);
      return atMonthEnd ? monthEnd : Math.min(monthEnd, daysOf(start.year, start.month + monthsIn, day));
    },
  };
}

const weeksFrom = (start: number): DayScale => ({
  frequency: 'week',
  position: (days) => Math.floor((days - start) / 7),
  day: (position) => start + 7 * position,
});

const MONDAY = 4;

/** Monday follows Friday; a day of the weekend counts as the next Monday. */
const weekdays: DayScale = {
  frequency: 'weekday',
  position: (days) => 5 * Math.floor((days - MONDAY) / 7) + Math.min(5, weekday(days)),
  day: (position) => MONDAY + position + 2 * Math.floor(position / 5),
};

const everyDay: DayScale = { frequency: 'day', position: (days) => days, day: (position) => position };

/** The coarsest frequency that gives each of these ascending days a period of its own and suits their spacing. */
export function inferScale(days: Float64Array): DayScale {
  const gaps = days.subarray(1).map((day, place) => day - days[place]);
  const shortest = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  const separates = ({ position }: DayScale): boolean =>
    gaps.every((_, place) => position(days[place]) < position(days[place + 1]));
  const wholeWeeks = gaps.every((gap) => gap % 7 === 0);
  const fourWeekly = gaps.length > 1 && gaps.every((gap) => gap % 28 === 0) && shortest <= 56;
  for (const format of fourWeekly ? [] : (['year', 'half', 'quarter', 'month'] as const)) {
    const scale = scaleLike(format, days[0]);
    if (shortest >= (0.8 * 365) / PERIODS_A_YEAR[format] && separates(scale)) return scale;
  }
  if (wholeWeeks) return weeksFrom(MONDAY + weekday(days[0]) - 7);
  // A holiday moves a weekly observation by a day or two.
  if (median(gaps) === 7 && separates(weeksFrom(MONDAY))) return weeksFrom(MONDAY);
  const skipsWeekends = days.length >= 10 && shortest === 1 && days.every((day) => weekday(day) < 5);
  return skipsWeekends ? weekdays : everyDay;
}
