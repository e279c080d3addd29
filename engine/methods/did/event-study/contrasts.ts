import { fromRows, type Matrix } from '../../../numerics/matrix';
import { addScaledInPlace, ascendingSet, sum } from '../../../numerics/vector';
import type { EventCell } from './design';

/** Every reported number is a weighted mean of the dummies' coefficients. */
export interface Contrasts {
  /** The event times reported, without the references. */
  readonly times: readonly number[];
  readonly events: Matrix;
  /** ATT, and the plain mean of the lags. */
  readonly effects: Matrix;
  readonly cohortStarts: readonly number[];
  readonly cohorts: Matrix;
}

export function contrastsOf(cells: readonly EventCell[], references: readonly number[], terms: number): Contrasts {
  const meanOver = (chosen: readonly EventCell[]): Float64Array => {
    const total = sum(chosen.map(({ weight }) => weight));
    const contrast = new Float64Array(terms);
    for (const { term, weight } of chosen) contrast[term] += weight / total;
    return contrast;
  };
  const times = ascendingSet(cells.map(({ reportedAs }) => reportedAs)).filter((time) => !references.includes(time));
  const events = times.map((time) => meanOver(cells.filter(({ reportedAs }) => reportedAs === time)));
  const lags = events.filter((_, place) => times[place] >= 0);
  const average = new Float64Array(terms);
  for (const lag of lags) addScaledInPlace(average, 1 / lags.length, lag);
  const treated = cells.filter(({ eventTime }) => eventTime >= 0);
  const cohortStarts = ascendingSet(treated.map(({ start }) => start));
  return {
    times,
    events: fromRows(events),
    effects: fromRows([meanOver(treated), average]),
    cohortStarts,
    cohorts: fromRows(cohortStarts.map((start) => meanOver(treated.filter((cell) => cell.start === start)))),
  };
}
