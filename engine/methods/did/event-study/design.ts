import { InputError } from '../../../contract/errors';
import { counted, listed } from '../../../contract/wording';
import { ascendingSet } from '../../../numerics/vector';
import type { Grouping } from '../../../panel/absorb';
import { type Cell, findCells, nobodyTreated, type Timing } from '../event-timing';
import type { Options } from './options';
import type { EventSample } from './sample';

const MOST_DUMMIES = 3000;

export interface EventCell extends Cell {
  /** The event time that it is reported under: its own, or the end of the window that it lies beyond. */
  readonly reportedAs: number;
  /** Its dummy's place among the terms; -1 for a reference cell. */
  readonly term: number;
}

export interface EventDesign {
  readonly cells: readonly EventCell[];
  readonly cellOf: Int32Array;
  readonly indicators: Grouping;
}

export function checkWindow({ window, reference }: Options): void {
  if (!window) return;
  const [first, last] = window;
  if (!(first < 0 && last >= 0)) {
    throw new InputError(
      `The "window" must run from a negative event time to 0 or later, such as [-5, 5]; it is [${first}, ${last}].`,
    );
  }
  const outside = reference.find((time) => time < first);
  if (outside === undefined) return;
  throw new InputError(
    `The "reference" period ${outside} lies outside the window from ${first} to ${last}. Widen the window or move the reference.`,
  );
}

function checkReferences(cells: readonly EventCell[], timing: Timing, { reference, estimator }: Options): void {
  const references = cells.filter(({ term }) => term < 0);
  const timeOf = (cell: EventCell): number => (estimator === 'twfe' ? cell.reportedAs : cell.eventTime);
  const absent = reference.find((time) => !references.some((cell) => timeOf(cell) === time));
  if (absent !== undefined) {
    const latest = ascendingSet(cells.map(timeOf)).findLast((time) => time < 0);
    throw new InputError(
      `No row used has the "reference" event time ${absent}. ` +
        (latest === undefined
          ? 'No treated unit is seen before its treatment.'
          : `The last one before treatment is ${latest}.`),
      latest === undefined
        ? []
        : [{ label: `Use ${latest} as the reference`, patch: { options: { reference: [latest] } } }],
    );
  }
  const anchored = new Set(references.map(({ start }) => start));
  const loose = ascendingSet(cells.map(({ start }) => start)).filter((start) => !anchored.has(start));
  if (estimator === 'twfe' || loose.length === 0) return;
  throw new InputError(
    `The cohort first treated in ${listed(loose.map((start) => timing.time.labels[start]))} has no row at the reference event time ` +
      `${listed(reference.map(String), 5, 'or')}, so its effects are not identified. Choose another reference, or leave out its units.`,
  );
}

/** One dummy for each event time, or for each cohort and event time, less the references. */
export function eventDesign(
  { data, rowTiming, weights, comparisonStart }: EventSample,
  timing: Timing,
  options: Options,
): EventDesign {
  const { starts } = rowTiming;
  const found = findCells(timing, rowTiming, weights, (row) => starts[row] > 0 && starts[row] < comparisonStart);
  if (!found.cells.some(({ eventTime }) => eventTime >= 0)) throw nobodyTreated(data);
  const [first, last] = options.window ?? [-Infinity, Infinity];
  const clamped = found.cells.map(({ eventTime }) => Math.min(last, Math.max(first, eventTime)));
  const times = ascendingSet(clamped).filter((time) => !options.reference.includes(time));
  let count = options.estimator === 'twfe' ? times.length : 0;
  const cells = found.cells.map((cell, place): EventCell => {
    const reportedAs = clamped[place];
    if (options.estimator === 'twfe') return { ...cell, reportedAs, term: times.indexOf(reportedAs) };
    return { ...cell, reportedAs, term: options.reference.includes(cell.eventTime) ? -1 : count++ };
  });
  checkReferences(cells, timing, options);
  if (count > MOST_DUMMIES) {
    throw new InputError(
      `The regression would have ${counted(count, 'event dummy', 'event dummies')}, more than the ${MOST_DUMMIES} it can take. Set a ` +
        'narrower "window" and drop the rows outside it, or use coarser periods.',
    );
  }
  const codes = new Int32Array(data.rows);
  for (let row = 0; row < data.rows; row++) if (found.cellOf[row] >= 0) codes[row] = cells[found.cellOf[row]].term + 1;
  return { cells, cellOf: found.cellOf, indicators: { codes, count: count + 1 } };
}

/** Dropping such a dummy would change the meaning of all the others, so it is refused. */
export function collinearDummy(
  term: number,
  { cells, cellOf }: EventDesign,
  timing: Timing,
  { estimator }: Options,
): InputError {
  const cell = cells.find((candidate) => candidate.term === term)!;
  if (estimator === 'twfe' && !cellOf.includes(-1)) {
    return new InputError(
      'With no never-treated units, the event dummies are collinear with the fixed effects: a linear trend in event time is not ' +
        'identified. A second reference period or binned endpoints is needed (a narrower "window"), or use Sun and Abraham’s estimator.',
      [{ label: 'Use Sun and Abraham', patch: { options: { estimator: 'sunAbraham' } } }],
    );
  }
  const which =
    estimator === 'twfe'
      ? `event time ${cell.reportedAs}`
      : `the ${timing.time.labels[cell.start]} cohort in ${timing.time.labels[cell.period]}`;
  return new InputError(
    `The dummy for ${which} is collinear with the other event dummies and the fixed effects, as when a period has no comparison ` +
      'rows. Narrow the window or the sample, or use fewer fixed effects.',
  );
}
