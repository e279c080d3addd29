import { InputError } from '../contract/errors';
import type { Period } from '../contract/spec';
import { quoted } from '../contract/wording';
import type { Calendar } from './calendar';
import { type Factor, rankValues } from './factor';
import type { NumberColumn } from './table';

/** The periods present, in order. */
export interface TimeAxis extends Factor {
  /** Each period's place on the calendar: the number itself, or a count of quarters, months or days. */
  readonly values: Float64Array;
  readonly calendar: Calendar;
  readonly evenlySpaced: boolean;
  /** A period given in the option `optionName`, as a place on the calendar. It need not be in the data. */
  resolve(period: Period, optionName: string): number;
}

function buildAxis(column: NumberColumn, calendar: Calendar): TimeAxis {
  const { codes, distinct } = rankValues(column.values);
  const values = distinct.map((value) => calendar.position(value, column));
  const labels = Array.from(values, (value) => calendar.label(value));
  const step = values[1] - values[0];
  return {
    name: column.name,
    codes,
    count: values.length,
    labels,
    values,
    calendar,
    evenlySpaced: values.every((value, t) => t === 0 || Math.abs(value - values[t - 1] - step) <= 1e-6 * step),
    display: (code) => labels[code],
    resolve(period, optionName) {
      const value = calendar.parse(String(period));
      if (!Number.isNaN(value)) return value;
      throw new InputError(
        `${quoted(String(period))} in ${quoted(optionName)} is not a period of ${quoted(column.name)}. ` +
          `Write it like ${labels[0]}.`,
      );
    },
  };
}

const axes = new WeakMap<NumberColumn, TimeAxis>();

export function timeAxisOf(column: NumberColumn, calendar: Calendar): TimeAxis {
  let axis = axes.get(column);
  if (axis?.calendar !== calendar) axes.set(column, (axis = buildAxis(column, calendar)));
  return axis;
}
