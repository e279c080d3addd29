import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted } from '../../../contract/wording';
import { extent } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { completeRows, type Sample, sampleOf, withoutSingletons } from '../../regression/sample';
import { nobodyTreated, type RowTiming, type Timing } from '../event-timing';
import type { Options } from './options';

export interface EventSample extends Sample {
  readonly rowTiming: RowTiming;
  /** Cohorts that start before this period get dummies; the other units are the comparison. */
  readonly comparisonStart: number;
}

const hasTreated = ({ starts }: RowTiming): boolean => starts.some((start) => start > 0);
const hasComparison = ({ starts }: RowTiming): boolean => starts.some((start) => start <= 0);

function trimmed(data: Frame, timing: Timing, [first, last]: readonly number[], notes: Notes): Frame {
  const { starts, periods } = timing.of(data);
  const inside = (time: number): boolean => time >= first && time <= last;
  return data.keep(
    (row) => starts[row] <= 0 || inside(timing.eventTime(starts[row], periods[row])),
    `of treated units outside event times ${first} to ${last}`,
    notes,
  );
}

export function eventSample(timing: Timing, options: Options, notes: Notes): EventSample {
  let data = completeRows(timing.data, ['treatment'], notes);
  const complete = timing.of(data);
  if (!hasTreated(complete)) throw nobodyTreated(data);
  if (timing.alwaysTreated > 0) {
    const units = counted(timing.alwaysTreated, 'unit');
    if (options.alwaysTreated === 'control')
      notes.convention(`The comparison group includes ${units} treated from the first period.`);
    else data = data.keep((row) => complete.starts[row] !== 0, `of ${units} treated from the first period`, notes);
  }
  if (options.window && options.endpoints === 'trim') data = trimmed(data, timing, options.window, notes);

  const current = timing.of(data);
  let comparisonStart = Infinity;
  if (!hasComparison(current)) {
    const [first, last] = extent(current.starts);
    if (first === last) {
      throw new InputError(
        `Every unit is first treated in ${timing.time.labels[last]} and there are no comparison units, so nothing is identified: ` +
          'the effects cannot be told from the period effects. Add units that are treated later or never.',
      );
    }
    if (options.estimator === 'sunAbraham') {
      comparisonStart = last;
      const label = timing.time.labels[last];
      data = data.keep(
        (row) => current.periods[row] < last,
        `from ${label} on: no unit is never treated, so the ${label} cohort is the comparison`,
        notes,
      );
    }
  }
  data = withoutSingletons(data, options.singletons, notes);
  return { ...sampleOf(data), rowTiming: timing.of(data), comparisonStart };
}
