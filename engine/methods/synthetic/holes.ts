import { InputError, type Remedy } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { counted, listed, quoted } from '../../contract/wording';
import { extent, range } from '../../numerics/vector';
import { unitCohorts } from '../../panel/adoption';
import type { Frame } from '../../panel/frame';
import { indexPanel, type Panel, wide } from '../../panel/panel-index';
import type { DesignOptions } from './options';

interface Holes {
  /** For each unit with a hole, its first one in words. */
  readonly units: Map<number, string>;
  /** 1 for a period in which some unit has a hole. */
  readonly periods: Uint8Array;
}

function findHoles(data: Frame, panel: Panel, roles: readonly string[]): Holes {
  const { unit, time } = panel;
  const names = roles.flatMap((role) => data.names(role));
  // A cell holds 0 when complete, else the place of a missing column from 1, and NaN when it has no row.
  const lacking = new Int32Array(data.rows);
  names.forEach((name, place) => {
    const column = data.column(name);
    for (let row = 0; row < data.rows; row++) {
      if (column.kind === 'text' ? column.codes[row] < 0 : Number.isNaN(column.values[row])) lacking[row] ||= place + 1;
    }
  });
  const cells = wide(panel, lacking).data;
  const holes: Holes = { units: new Map(), periods: new Uint8Array(time.count) };
  for (let cell = 0; cell < cells.length; cell++) {
    if (cells[cell] === 0) continue;
    const [code, period] = [Math.floor(cell / time.count), cell % time.count];
    holes.periods[period] = 1;
    if (holes.units.has(code)) continue;
    const what = cells[cell] > 0 ? quoted(names[cells[cell] - 1]) : 'row';
    holes.units.set(code, `${quoted(unit.display(code))} has no ${what} in ${time.labels[period]}`);
  }
  return holes;
}

/** The widest window without holes around the first adoption, if it keeps enough periods on both sides. */
function shorterWindow({ time }: Panel, { periods }: Holes, adoption: number, leastBefore: number): Remedy[] {
  const start = time.values.findIndex((value) => value >= adoption);
  if (start < 0 || periods[start]) return [];
  const first = periods.lastIndexOf(1, start) + 1;
  const last = (periods.includes(1, start) ? periods.indexOf(1, start) : time.count) - 1;
  if (start - first < leastBefore) return [];
  const [firstPeriod, lastPeriod] = [time.labels[first], time.labels[last]];
  return [
    { label: `Shorten the window to ${firstPeriod}–${lastPeriod}`, patch: { options: { firstPeriod, lastPeriod } } },
  ];
}

/** The units that have every period and every value of `roles`. Others are dropped if that is asked, or else refused. */
export function completeUnits(
  data: Frame,
  roles: readonly string[],
  { incomplete, leastBefore }: Pick<DesignOptions, 'incomplete'> & { leastBefore: number },
  notes: Notes,
): Frame {
  const panel = indexPanel(data);
  const { unit, time } = panel;
  const holes = findHoles(data, panel, roles);
  if (holes.units.size === 0) return data;
  const cohorts = unitCohorts(data);
  const treated = range(unit.count).filter((code) => cohorts[code] <= time.values[time.count - 1]);
  const hitTreated = treated.filter((code) => holes.units.has(code));
  const losesTreated = treated.length > 0 && hitTreated.length === treated.length;
  const droppable = !losesTreated && holes.units.size - hitTreated.length < unit.count - treated.length;
  const names = [...holes.units.keys()].map((code) => unit.display(code));
  if (incomplete === 'dropUnits' && droppable) {
    const which = hitTreated.length ? `, ${hitTreated.length} of them treated` : '';
    const reason = `of ${counted(names.length, 'incomplete unit')}${which}: ${listed(names, 50)}`;
    return data.keep((row) => !holes.units.has(unit.codes[row]), reason, notes);
  }
  const examples = (losesTreated ? hitTreated : [...holes.units.keys()]).map((code) => holes.units.get(code)!);
  const advice = droppable
    ? 'Drop those units ("incomplete": "dropUnits") or shorten the window ("firstPeriod", "lastPeriod").'
    : `Dropping them would leave no ${losesTreated ? 'treated unit' : 'donor'}: fill the holes or shorten the window ("firstPeriod", "lastPeriod").`;
  const drop = {
    label: `Drop ${names.length > 2 ? counted(names.length, 'incomplete unit') : listed(names)}`,
    patch: { options: { incomplete: 'dropUnits' } },
  };
  throw new InputError(
    `This method needs a balanced panel, but values are missing for ${counted(names.length, 'unit')} of ` +
      `${quoted(unit.name)}: ${listed(examples, 4)}. ${advice}`,
    [...(droppable ? [drop] : []), ...shorterWindow(panel, holes, extent(cohorts)[0], leastBefore)],
  );
}
