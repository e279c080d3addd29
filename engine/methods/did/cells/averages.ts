import type { Columns } from '../../../numerics/products';
import { addScaledInPlace } from '../../../numerics/vector';

// The averages of Callaway and Sant'Anna (2021), section 3. Cells and averages share one list of values: the cells
// first, then each average after its members.

export const aggregateLabels = {
  simple: 'All treated cells, by cohort size',
  event: 'Mean over event times',
  cohort: 'Mean over cohorts, by size',
  calendar: 'Mean over periods',
} as const;

export interface CohortCell {
  /** An index into the cohort sizes. */
  readonly cohort: number;
  /** The cohort's first treated period and the cell's period, on the time axis. */
  readonly start: number;
  readonly period: number;
}

export interface Average {
  readonly table: 'event' | 'cohort' | 'calendar' | 'overall';
  /** An event time, a period, or the kind of overall effect. */
  readonly key: number | keyof typeof aggregateLabels;
  readonly members: readonly number[];
  /** Each member's cohort, when members are weighted by cohort size; absent for a plain mean. */
  readonly cohorts?: readonly number[];
}

export interface EventWindow {
  readonly minEvent?: number;
  readonly maxEvent?: number;
  /** Event rows use only cohorts seen this long after treatment. */
  readonly balanceEvent?: number;
}

export const eventTimeOf = ({ start, period }: CohortCell): number => Number((period - start).toFixed(9));

export function planAverages(
  cells: readonly CohortCell[],
  periods: ArrayLike<number>,
  window: EventWindow = {},
): Average[] {
  const { minEvent = -Infinity, maxEvent = Infinity, balanceEvent } = window;
  const [first, last] = [periods[0], periods[periods.length - 1]];
  const averages: Average[] = [];
  const cohortsOf = (members: readonly number[]): number[] => members.map((member) => cells[member].cohort);
  const cellsWhere = (test: (eventTime: number, cell: CohortCell) => boolean): number[] =>
    [...cells.keys()].filter((place) => test(eventTimeOf(cells[place]), cells[place]));

  /** Adds one average for each key, and returns their places among the values. */
  function addRows(table: Average['table'], chosen: number[], keyOf: (cell: CohortCell) => number): number[] {
    const groups = new Map<number, number[]>();
    for (const place of chosen) groups.set(keyOf(cells[place]), [...(groups.get(keyOf(cells[place])) ?? []), place]);
    return [...groups]
      .sort(([a], [b]) => a - b)
      .map(([key, members]) => {
        const cohorts = table === 'cohort' ? undefined : cohortsOf(members);
        return cells.length + averages.push({ table, key, members, cohorts }) - 1;
      });
  }

  const inWindow = cellsWhere((time) => time >= 0 && time <= maxEvent);
  const balanced = (time: number, { start }: CohortCell): boolean =>
    balanceEvent === undefined ||
    (last - start >= balanceEvent && time <= balanceEvent && time >= balanceEvent - (last - first));
  const eventCells = cellsWhere((time, cell) => time >= minEvent && time <= maxEvent && balanced(time, cell));
  const events = addRows('event', eventCells, eventTimeOf);
  const cohorts = addRows('cohort', inWindow, ({ start }) => start);
  const calendar = addRows(
    'calendar',
    cellsWhere((time) => time >= 0),
    ({ period }) => period,
  );
  const firstCell = (place: number): CohortCell => cells[averages[place - cells.length].members[0]];
  averages.push(
    { table: 'overall', key: 'simple', members: inWindow, cohorts: cohortsOf(inWindow) },
    { table: 'overall', key: 'event', members: events.filter((place) => eventTimeOf(firstCell(place)) >= 0) },
    { table: 'overall', key: 'cohort', members: cohorts, cohorts: cohorts.map((place) => firstCell(place).cohort) },
    { table: 'overall', key: 'calendar', members: calendar },
  );
  return averages;
}

/** A member that is NaN has no weight. */
const weightIn = (
  { members, cohorts }: Average,
  place: number,
  values: Float64Array,
  sizes: ArrayLike<number>,
): number => (Number.isNaN(values[members[place]]) ? 0 : cohorts ? sizes[cohorts[place]] : 1);

/** The cells' estimates followed by the averages'. NaN marks a failed cell, and an average left with no member. */
export function evaluateAverages(
  averages: readonly Average[],
  cells: ArrayLike<number>,
  sizes: ArrayLike<number>,
): Float64Array {
  const values = new Float64Array(cells.length + averages.length);
  values.set(cells);
  averages.forEach((average, row) => {
    let weighted = 0;
    let total = 0;
    for (let place = 0; place < average.members.length; place++) {
      const weight = weightIn(average, place, values, sizes);
      if (weight > 0) weighted += weight * values[average.members[place]];
      total += weight;
    }
    values[cells.length + row] = weighted / total;
  });
  return values;
}

/** Each member's share of an average. */
export function sharesIn(average: Average, values: Float64Array, sizes: ArrayLike<number>): number[] {
  const weights = average.members.map((_, place) => weightIn(average, place, values, sizes));
  const total = weights.reduce((a, b) => a + b, 0);
  return weights.map((weight) => weight && weight / total);
}

/**
 * Carries perturbations of the cells and of the cohort sizes through to the averages. The columns may be contributions
 * or bootstrap draws alike; the result has one for each value.
 */
export function propagate(
  averages: readonly Average[],
  values: Float64Array,
  sizes: ArrayLike<number>,
  ofCells: Columns,
  ofSizes: Columns,
): Float64Array[] {
  const columns = [...ofCells];
  for (const average of averages) {
    const mean = values[columns.length];
    const column = new Float64Array(ofCells[0].length);
    const bySize = new Float64Array(ofSizes.length);
    sharesIn(average, values, sizes).forEach((share, place) => {
      if (share === 0) return;
      const [member, cohort] = [average.members[place], average.cohorts?.[place]];
      addScaledInPlace(column, share, columns[member]);
      if (cohort !== undefined) bySize[cohort] += (share * (values[member] - mean)) / sizes[cohort];
    });
    bySize.forEach((slope, cohort) => slope !== 0 && addScaledInPlace(column, slope, ofSizes[cohort]));
    columns.push(column);
  }
  return columns;
}
