import { Notes } from '../../../contract/notes';
import { unitCohorts } from '../../../panel/adoption';
import type { Frame } from '../../../panel/frame';

/**
 * The rows with no missing value, and each remaining unit's cohort. Cohorts are read first, so that a missing outcome in
 * the first treated period does not postpone a unit's treatment.
 */
export function completeRows(given: Frame, notes: Notes): { data: Frame; cohorts: Float64Array } {
  const data = given.dropMissing(notes);
  if (data === given || given.has('cohort')) return { data, cohorts: unitCohorts(data) };
  const keyed = given.dropMissing(new Notes(), ['unit', 'time']);
  const cohorts = unitCohorts(keyed);
  const codeOf = new Map(keyed.factor('unit').labels.map((label, code) => [label, code]));
  return { data, cohorts: Float64Array.from(data.factor('unit').labels, (label) => cohorts[codeOf.get(label)!]) };
}
