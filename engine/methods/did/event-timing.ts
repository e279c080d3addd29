import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { choice, option } from '../../contract/options';
import { counted, quoted } from '../../contract/wording';
import { range, tabulate } from '../../numerics/vector';
import { NEVER, treatmentRole, unitCohorts } from '../../panel/adoption';
import { type Factor, groupRows, listedLevels, rankValues } from '../../panel/factor';
import type { Frame } from '../../panel/frame';
import type { TimeAxis } from '../../panel/time-axis';

export const eventTimeOption = option(choice({ periods: 'Observed periods', calendar: 'Calendar distance' }), {
  label: 'Count event time in',
  help: 'They differ when periods are unevenly spaced or not one apart, as with a survey every two years.',
  default: 'periods',
  advanced: true,
});

/** The start of a unit that is not treated during the sample. A start of 0 is a unit treated throughout. */
export const UNTREATED = -1;

/** Each row's period and its unit's first treated period, both as places on the time axis. */
export interface RowTiming {
  readonly periods: Int32Array;
  readonly starts: Int32Array;
}

/** When each unit is first treated, settled before any row is dropped for a missing value. */
export interface Timing {
  /** The rows that have a unit and a period. */
  readonly data: Frame;
  readonly time: TimeAxis;
  readonly neverTreated: number;
  readonly alwaysTreated: number;
  /** For any subset of `data`. */
  of(subset: Frame): RowTiming;
  eventTime(start: number, period: number): number;
}

const someUnits = (unit: Factor, codes: readonly number[]): string =>
  `${counted(codes.length, 'unit')} (${listedLevels(unit, codes, 3)})`;

/** With an indicator, a start is certain only if the unit is seen untreated just before it. */
function noteUncertainStarts(data: Frame, starts: Int32Array, notes: Notes): void {
  const [unit, time, treated] = [data.factor('unit'), data.time(), data.numbers('treatment')];
  const certain = new Uint8Array(unit.count);
  for (let row = 0; row < data.rows; row++) {
    if (treated[row] === 0 && time.codes[row] === starts[unit.codes[row]] - 1) certain[unit.codes[row]] = 1;
  }
  const uncertain = range(unit.count).filter((code) => starts[code] > 0 && !certain[code]);
  if (uncertain.length === 0) return;
  notes.warn(
    `The start of treatment is uncertain for ${someUnits(unit, uncertain)}: already treated on entering the data or after a gap. ` +
      'The first treated row is taken as the start. Give a cohort column if you know the dates.',
  );
}

export function readTiming(given: Frame, scale: 'periods' | 'calendar', notes: Notes): Timing {
  const data = given.dropMissing(notes, ['unit', 'time']);
  const [unit, time] = [data.factor('unit'), data.time()];
  const cohorts = unitCohorts(data);
  const startOf = new Map(
    [...new Set(cohorts)].map((cohort) => [cohort, time.values.findIndex((value) => value >= cohort)]),
  );
  const starts = new Int32Array(unit.count).map((_, code) => startOf.get(cohorts[code])!);
  const late = range(unit.count).filter((code) => starts[code] === UNTREATED && cohorts[code] !== NEVER);
  if (late.length)
    notes.warn(`Counted as never treated, since treatment starts after the last period: ${someUnits(unit, late)}.`);
  if ([...startOf].some(([cohort, start]) => start > 0 && time.values[start] !== cohort)) {
    notes.convention('A cohort that falls between two observed periods starts in the later one.');
  }
  if (treatmentRole(data) === 'treatment') noteUncertainStarts(data, starts, notes);
  if (!time.evenlySpaced) {
    notes.warn(
      `The periods of ${quoted(time.name)} are unevenly spaced, ` +
        (scale === 'periods'
          ? 'and event time counts observed periods, so one step is not always the same length.'
          : 'so cohorts do not all have the same event times.'),
    );
  }
  const rowAt = new Int32Array(data.table.rows);
  for (let row = 0; row < data.rows; row++) rowAt[data.sourceRows?.[row] ?? row] = row;
  return {
    data,
    time,
    neverTreated: starts.filter((start) => start === UNTREATED).length,
    alwaysTreated: starts.filter((start) => start === 0).length,
    of({ rows, sourceRows }) {
      const timing = { periods: new Int32Array(rows), starts: new Int32Array(rows) };
      for (let i = 0; i < rows; i++) {
        const row = rowAt[sourceRows ? sourceRows[i] : i];
        timing.periods[i] = time.codes[row];
        timing.starts[i] = starts[unit.codes[row]];
      }
      return timing;
    },
    eventTime: (start, period) =>
      scale === 'periods' ? period - start : Math.round((time.values[period] - time.values[start]) * 1e6) / 1e6,
  };
}

export const nobodyTreated = (data: Frame): InputError =>
  new InputError(
    `No unit is treated, with an untreated period before, in the rows used. Check that ${quoted(data.name(treatmentRole(data)))} ` +
      'marks a treatment that starts during the sample.',
  );

/** The rows of one cohort in one period. */
export interface Cell {
  readonly start: number;
  readonly period: number;
  readonly eventTime: number;
  readonly rows: number;
  readonly weight: number;
}

/** The cells of the rows that pass `test`, by cohort and then period, and each row's cell; -1 for the other rows. */
export function findCells(
  timing: Timing,
  { periods, starts }: RowTiming,
  weights: Float64Array | undefined,
  test: (row: number) => boolean,
): { cells: Cell[]; cellOf: Int32Array } {
  const width = timing.time.count;
  const keys = tabulate(periods.length, (row) => (test(row) ? starts[row] * width + periods[row] : NaN));
  const { codes, distinct } = rankValues(keys);
  const [sizes, totals] = [new Int32Array(distinct.length), new Float64Array(distinct.length)];
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    sizes[codes[row]]++;
    totals[codes[row]] += weights ? weights[row] : 1;
  }
  const cells = Array.from(distinct, (key, place) => {
    const [start, period] = [Math.floor(key / width), key % width];
    return { start, period, eventTime: timing.eventTime(start, period), rows: sizes[place], weight: totals[place] };
  });
  return { cells, cellOf: codes };
}

/** How many levels of `factor` have a row in each group; `groupOf` gives -1 for a row in none. */
export function countDistinct(factor: Factor, groups: number, groupOf: (row: number) => number): Int32Array {
  const counts = new Int32Array(groups);
  const lastSeen = new Int32Array(groups).fill(-1);
  for (const row of groupRows(factor.codes, factor.count).rows) {
    const group = groupOf(row);
    if (group < 0 || lastSeen[group] === factor.codes[row]) continue;
    lastSeen[group] = factor.codes[row];
    counts[group]++;
  }
  return counts;
}
