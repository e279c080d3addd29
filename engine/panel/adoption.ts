import { InputError } from '../contract/errors';
import { quoted } from '../contract/wording';
import { extent } from '../numerics/vector';
import { formatValue, isPeriodFormat, isTimeFormat, STATA_EPOCH_DAYS } from './dates';
import type { Frame } from './frame';
import { perUnit } from './panel-index';
import type { NumberColumn } from './table';
import type { TimeAxis } from './time-axis';

export const NEVER = Infinity;

/** The role through which treatment is given. */
export function treatmentRole(data: Frame): 'cohort' | 'treatment' {
  if (data.has('cohort') !== data.has('treatment')) return data.has('cohort') ? 'cohort' : 'treatment';
  throw new InputError(
    data.has('cohort')
      ? `Give the treatment once: as the cohort ${quoted(data.name('cohort'))} or as the treatment ` +
          `${quoted(data.name('treatment'))}, not both.`
      : 'Choose a "cohort" column (the first treated period) or a "treatment" column (0 or 1).',
  );
}

/** A stored 0 is a real period (1960q1) when it was spelled out, or when the data reach back to it. */
function readsZeroAsNever(cohort: NumberColumn, time: TimeAxis): boolean {
  const { format, spelling, values } = cohort;
  if (!isTimeFormat(format) || format === 'year') return true;
  if (isPeriodFormat(format)) return !spelling && time.calendar.position(0, cohort) < time.values[0];
  // A 0 formatted as a date shows as the origin of R, Stata or Excel.
  const origin = [0, -STATA_EPOCH_DAYS, -25_568, -25_569].find((day) => values.includes(day));
  if (origin === undefined || values.includes(NaN) || time.calendar.position(origin, cohort) >= time.values[0])
    return false;
  throw new InputError(
    `${quoted(cohort.name)} holds the date ${formatValue(origin, cohort)}, which is how a 0 looks as a date. ` +
      'If it means never treated, recode it to missing; if it is real, recode it to any other date before the data begin.',
  );
}

/** The cohort column, and what takes its values to the time axis: NEVER for 0, empty or infinite. */
function cohortColumn(data: Frame): { values: Float64Array; read: (value: number) => number } {
  const column = data.numberColumn(data.name('cohort'));
  const time = data.time();
  const [least, greatest] = extent(column.values);
  const oneIsLaterPeriod = time.values[0] < 1 && time.values[time.count - 1] >= 1;
  if (
    !isTimeFormat(column.format) &&
    least >= 0 &&
    greatest === 1 &&
    !oneIsLaterPeriod &&
    column.values.every((value) => !(value % 1))
  ) {
    throw new InputError(
      `The cohort column ${quoted(column.name)} holds only 0 and 1, but it must hold each unit's first treated period, ` +
        `such as ${time.labels[time.count >> 1]}. If it is 1 in treated periods only, give it as the treatment instead.`,
      [{ label: 'Use it as the treatment indicator', patch: { columns: { cohort: '', treatment: column.name } } }],
    );
  }
  const zeroIsNever = readsZeroAsNever(column, time);
  const read = (value: number): number =>
    !Number.isFinite(value) || (value === 0 && zeroIsNever) ? NEVER : time.calendar.position(value, column);
  return { values: column.values, read };
}

/** Each row's first treated period on the time axis, or NEVER, from the cohort column. */
export function rowCohorts(data: Frame): Float64Array {
  const { values, read } = cohortColumn(data);
  const cohorts = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) cohorts[row] = read(values[row]);
  return cohorts;
}

/**
 * Each unit's first treated period on the time axis, or NEVER, from either role. Refuses a cohort that changes
 * within a unit and a treatment that switches off. Rows with a missing treatment are passed over.
 */
export function unitCohorts(data: Frame): Float64Array {
  const unit = data.factor('unit');
  if (treatmentRole(data) === 'cohort') {
    const { values, read } = cohortColumn(data);
    return perUnit(unit, values, data.name('cohort'), read);
  }
  const time = data.time();
  const treated = data.indicator('treatment');
  const cohorts = new Float64Array(unit.count).fill(NEVER);
  for (let row = 0; row < data.rows; row++) {
    const code = unit.codes[row];
    if (treated[row] === 1) cohorts[code] = Math.min(cohorts[code], time.values[time.codes[row]]);
  }
  for (let row = 0; row < data.rows; row++) {
    const code = unit.codes[row];
    if (treated[row] !== 0 || time.values[time.codes[row]] < cohorts[code]) continue;
    throw new InputError(
      `The treatment ${quoted(data.name('treatment'))} switches off: ${unit.name} ${quoted(unit.display(code))} is treated ` +
        `in ${time.calendar.label(cohorts[code])} but not in ${time.labels[time.codes[row]]}. This method needs units to ` +
        'stay treated. Drop those rows, or use the regression method.',
    );
  }
  return cohorts;
}
