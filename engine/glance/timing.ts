import { InputError } from '../contract/errors';
import { Notes } from '../contract/notes';
import { tabulate } from '../numerics/vector';
import { NEVER, rowCohorts, treatmentRole } from '../panel/adoption';
import { type Factor, factorOf } from '../panel/factor';
import type { Frame } from '../panel/frame';
import { numberColumn } from '../panel/table';
import type { TimeAxis } from '../panel/time-axis';

/** Who is treated when. Unlike an estimator's view, it accepts a treatment that switches off and rows that repeat. */
export interface Timing {
  /** The rows that have a unit and a period. */
  readonly data: Frame;
  /** For repeated cross-sections, the cohorts stand in for units. */
  readonly unit: Factor;
  readonly time: TimeAxis;
  readonly hasTreatment: boolean;
  /** 1, 0 or NaN in each row. */
  readonly treated: Float64Array;
  /** Each unit's first treated period, or NEVER. */
  readonly starts: Float64Array;
}

export const cohortLabel = ({ calendar }: TimeAxis, start: number): string =>
  start === NEVER ? 'Never treated' : calendar.label(start);

function cohortsAsUnits(data: Frame): Factor {
  if (!data.has('cohort'))
    throw new InputError('Choose the unit column, or for repeated cross-sections the first treated period.');
  const cohorts = factorOf(numberColumn(data.name('cohort'), rowCohorts(data)));
  return { ...cohorts, display: (code) => cohortLabel(data.time(), Number(cohorts.labels[code])) };
}

export function timingOf(declared: Frame): Timing {
  const data = declared.dropMissing(new Notes(), ['unit', 'time']);
  const time = data.time();
  const unit = data.has('unit') ? data.factor('unit') : cohortsAsUnits(data);
  const hasTreatment = data.has('cohort') || data.has('treatment');
  const position = (row: number): number => time.values[time.codes[row]];
  const cohorts = hasTreatment && treatmentRole(data) === 'cohort' ? rowCohorts(data) : undefined;
  const treated = data.has('treatment')
    ? data.indicator('treatment')
    : tabulate(data.rows, (row) => Number(position(row) >= (cohorts?.[row] ?? NEVER)));
  const starts = new Float64Array(unit.count).fill(NEVER);
  for (let row = 0; row < data.rows; row++) {
    const start = cohorts?.[row] ?? (treated[row] === 1 ? position(row) : NEVER);
    starts[unit.codes[row]] = Math.min(starts[unit.codes[row]], start);
  }
  return { data, unit, time, hasTreatment, treated, starts };
}
