import { InputError } from '../contract/errors';
import { Notes } from '../contract/notes';
import { tabulate } from '../numerics/vector';
import { rowCohorts } from '../panel/adoption';
import { groupRows } from '../panel/factor';
import { Frame } from '../panel/frame';
import { indexPanel } from '../panel/panel-index';
import { type Column, withColumn } from '../panel/table';
import type { TimeAxis } from '../panel/time-axis';

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** The length of one period: 1 for yearly data, 5 for data every fifth year, 0.25 for quarters written as decimals. */
export function periodLength({ values }: TimeAxis): number {
  const gaps = values.subarray(1).map((value, place) => value - values[place]);
  if (gaps.length === 0) return 1;
  return gaps.every(Number.isInteger) ? gaps.reduce(greatestDivisor) : gaps.reduce((a, b) => Math.min(a, b));
}

/** Each period's distance from the first, in periods. */
export function periodSteps(time: TimeAxis): Float64Array {
  const length = periodLength(time);
  const steps = [0];
  for (let t = 1; t < time.count; t++)
    steps.push(steps[t - 1] + Math.round((time.values[t] - time.values[t - 1]) / length));
  return Float64Array.from(steps.slice(0, time.count));
}

/** For each row, the same unit's row `periods` later on the calendar; -1 where there is none. */
export function shiftedRows(whole: Frame, periods: number): Int32Array {
  if (!whole.has('unit') || !whole.has('time')) {
    throw new InputError('A lag, lead or difference needs the unit and time columns. Choose them first.');
  }
  const data = whole.dropMissing(new Notes(), ['unit', 'time']);
  const { unit, time } = indexPanel(data);
  const steps = periodSteps(time);
  const periodAt = new Map(Array.from(steps, (step, period) => [step, period]));
  const target = Int32Array.from(steps, (step) => periodAt.get(step + periods) ?? -1);
  const source = (row: number): number => data.sourceRows?.[row] ?? row;
  const shifted = new Int32Array(whole.rows).fill(-1);
  const rowAt = new Int32Array(time.count).fill(-1);
  const { starts, rows } = groupRows(unit.codes, unit.count);
  for (let code = 0; code < unit.count; code++) {
    for (let i = starts[code]; i < starts[code + 1]; i++) rowAt[time.codes[rows[i]]] = rows[i];
    for (let i = starts[code]; i < starts[code + 1]; i++) {
      const period = target[time.codes[rows[i]]];
      const other = period < 0 ? -1 : rowAt[period];
      if (other >= 0 && unit.codes[other] === code) shifted[source(rows[i])] = source(other);
    }
  }
  return shifted;
}

/** Each row's start on the time axis, from a column of dates or periods; infinite where it means never. */
export function startsOn(data: Frame, start: Column): Float64Array {
  const name = start.name === data.name('time') || !start.name ? 'the start' : start.name;
  return rowCohorts(new Frame(withColumn(data.table, { ...start, name }), { time: data.name('time'), cohort: name }));
}

/** Periods since `start`, a column or a typed period: 0 in the first period at or after it, missing if never. */
export function eventTimes(data: Frame, start: Column | string): Float64Array {
  if (!data.has('time')) throw new InputError('since() needs the time column. Choose it first.');
  const time = data.time();
  const starts =
    typeof start === 'string' ? new Float64Array(data.rows).fill(time.resolve(start, 'since')) : startsOn(data, start);
  const length = periodLength(time);
  const nearness = Number.isInteger(length) ? 0 : 0.25;
  return tabulate(data.rows, (row) =>
    Number.isFinite(starts[row]) ? Math.floor((time.values[time.codes[row]] - starts[row]) / length + nearness) : NaN,
  );
}
