import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { addScaledInPlace, mean, sum, tabulate, variance } from '../../../numerics/vector';
import { NEVER } from '../../../panel/adoption';
import { slotsOf } from '../cells/cohort-tables';
import type { Cells } from './cells';
import type { Options } from './options';
import type { RollingPanel } from './prepare';

interface Difference {
  readonly estimate: number;
  readonly se: number;
  readonly treated: number;
  readonly controls: number;
}

/** The regression of `values` on a constant and the treatment dummy; NaN values are passed over. */
function differenceOfMeans(values: Float64Array, isTreated: (place: number) => boolean, robust: boolean): Difference {
  const groups = [true, false].map((side) =>
    values.filter((value, place) => !Number.isNaN(value) && isTreated(place) === side),
  );
  const [treated, controls] = groups.map((group) => group.length);
  const squares = groups.map((group) => variance(group, 0) * group.length);
  const spread = robust
    ? squares[0] / (treated - 1) ** 2 + squares[1] / (controls - 1) ** 2
    : (sum(squares) / (treated + controls - 2)) * (1 / treated + 1 / controls);
  return { estimate: mean(groups[0]) - mean(groups[1]), se: Math.sqrt(spread), treated, controls };
}

/** Each unit's mean transformed outcome over a cohort's treated periods; NaN for units outside its cells. */
function unitMeans({ cells, comparisons }: Cells, cohort: number, units: number): Float64Array {
  const [totals, counts] = [new Float64Array(units), new Float64Array(units)];
  for (const comparison of comparisons) {
    if (cells[comparison.cells[0]].cohort !== cohort) continue;
    for (const outcome of comparison.outcomes) {
      comparison.units.forEach((unit, place) => {
        totals[unit] += outcome[place];
        counts[unit]++;
      });
    }
  }
  return totals.map((total, unit) => total / counts[unit]);
}

/** Exact t inference from one number a unit, after the authors' 2025 sequel on small cross-sections. */
export function collapsedTables(
  panel: RollingPanel,
  built: Cells,
  { variance: kind, level }: Options,
  notes: Notes,
): { effect: EstimateRow[]; cohort: Row[]; groupTime: Row[] } {
  const { cohorts, cohortOfUnit, sizes, time, noise } = panel;
  const robust = kind === 'hc3';
  let bare = 0;
  const rowOf = (term: string, { estimate, se, treated, controls }: Difference): EstimateRow => {
    const usable = se > noise && se < Infinity;
    if (!usable) bare++;
    return estimateRow(term, estimate, usable ? se : undefined, level, treated + controls - 2);
  };
  const isTreated = (unit: number): boolean => cohorts[cohortOfUnit[unit]] !== NEVER;

  const slots = slotsOf(built.cells, [], time.calendar);
  const groupTime = built.comparisons.flatMap(({ cells, outcomes, sample }) =>
    cells.map((place, at): Row => {
      const found = differenceOfMeans(outcomes[at], (row) => sample.treated[row] === 1, robust);
      const counts = { treated: found.treated, controls: found.controls };
      if (found.treated > 0) return { ...rowOf(slots[place].term, found), ...counts };
      notes.warn(`No estimate for cell ${slots[place].term}: none of its treated units is seen then.`);
      return { term: slots[place].term, ...counts };
    }),
  );

  const units = cohortOfUnit.length;
  const [weighted, weights] = [new Float64Array(units), new Float64Array(units)];
  const cohort = [...new Set(built.cells.map((cell) => cell.cohort))].flatMap((own) => {
    const means = unitMeans(built, own, units);
    const found = differenceOfMeans(means, isTreated, robust);
    if (found.treated === 0) return [];
    addScaledInPlace(
      weighted,
      sizes[own],
      means.map((value) => value || 0),
    );
    addScaledInPlace(
      weights,
      sizes[own],
      means.map((value) => Number(!Number.isNaN(value))),
    );
    return [rowOf(time.calendar.label(cohorts[own]), found)];
  });
  const overall = differenceOfMeans(
    tabulate(units, (unit) => weighted[unit] / weights[unit]),
    isTreated,
    robust,
  );
  if (overall.treated === 0)
    throw new InputError('No cell can be estimated: no treated unit is seen both before and after its start.');
  if (robust && Math.min(overall.treated, overall.controls) < 2) {
    throw new InputError(
      'The "hc3" variance needs at least two treated units and two controls. Use the "classical" variance.',
      [{ label: 'Use the classical variance', patch: { options: { variance: 'classical' } } }],
    );
  }
  const effect = [rowOf('ATT', overall)];
  if (bare)
    notes.warn(
      `No standard error in ${counted(bare, 'row')}: too few units for this variance, or an outcome that does not vary.`,
    );
  return { effect, cohort, groupTime };
}
