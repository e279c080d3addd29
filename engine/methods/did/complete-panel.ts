import { InputError } from '../../contract/errors';
import { Notes } from '../../contract/notes';
import { counted, quoted } from '../../contract/wording';
import { groupCounts } from '../../numerics/vector';
import type { Frame } from '../../panel/frame';
import { indexPanel, type Panel, requireBalanced } from '../../panel/panel-index';

/** A balanced panel with no missing value. Anything else is refused, with the offer to keep the complete units. */
export function completePanel(data: Frame): Panel {
  const panel = indexPanel(data);
  const { unit, time } = panel;
  const isMissing = (name: string, row: number): boolean => {
    const column = data.column(name);
    return column.kind === 'text' ? column.codes[row] < 0 : Number.isNaN(column.values[row]);
  };
  if (data.dropMissing(new Notes()) !== data) {
    const names = Object.keys(data.roles).flatMap((role) => (role === 'cohort' ? [] : data.names(role)));
    const hasGap = (row: number): boolean => names.some((name) => isMissing(name, row));
    const row = unit.codes.findIndex((_, candidate) => hasGap(candidate));
    const full = groupCounts(
      unit.codes.filter((_, candidate) => !hasGap(candidate)),
      unit.count,
    );
    const excludeUnits = unit.labels.filter((_, code) => full[code] < time.count);
    throw new InputError(
      `${quoted(names.find((name) => isMissing(name, row))!)} is missing for ${unit.name} ${quoted(unit.display(unit.codes[row]))} in ` +
        `${time.labels[time.codes[row]]}, and this method needs a complete, balanced panel. Keep the complete units only, or shorten the window.`,
      excludeUnits.length < unit.count
        ? [{ label: `Drop ${counted(excludeUnits.length, 'incomplete unit')}`, patch: { sample: { excludeUnits } } }]
        : [],
    );
  }
  requireBalanced(panel);
  return panel;
}

/** The index of each unit's first treated period; a date between two periods takes the later, and never is the count of periods. */
export const startIndexes = (cohorts: Float64Array, { time }: Panel): Int32Array =>
  Int32Array.from(cohorts, (cohort) => time.values.findLastIndex((period) => period < cohort) + 1);
