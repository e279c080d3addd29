import { attempt, InputError } from '../contract/errors';
import type { Design } from '../contract/method';
import { Notes } from '../contract/notes';
import { NEVER, rowCohorts, unitCohorts } from './adoption';
import type { Frame } from './frame';
import { findRepeatedRows } from './panel-index';

function describeTreatment(data: Frame): Design['treatment'] {
  const time = data.time();
  if (data.has('treatment')) data.indicator('treatment');
  const found = attempt(() => (data.has('unit') ? unitCohorts(data) : rowCohorts(data)));
  if (found instanceof InputError) {
    if (data.has('cohort')) throw found;
    return { cohorts: 0, treatedUnits: 0, neverTreated: 0, prePeriods: 0, switchesOff: data.has('unit') };
  }
  const last = time.values[time.count - 1];
  const adopters = found.filter((cohort) => cohort > time.values[0] && cohort <= last);
  const earliest = adopters.reduce((least, cohort) => Math.min(least, cohort), NEVER);
  return {
    cohorts: new Set(adopters).size,
    treatedUnits: adopters.length,
    neverTreated: found.filter((cohort) => cohort > last).length,
    prePeriods: time.values.filter((period) => period < earliest).length,
    switchesOff: false,
  };
}

/** The shape of the declared panel. Only `time` is needed. */
export function describeDesign(declared: Frame): Design {
  const data = declared.dropMissing(new Notes(), ['unit', 'time']);
  const time = data.time();
  const unit = data.has('unit') ? data.factor('unit') : undefined;
  const repeatedRows = unit !== undefined && findRepeatedRows({ unit, time }) !== undefined;
  return {
    units: unit?.count ?? 0,
    periods: time.count,
    balanced: !repeatedRows && data.rows === (unit?.count ?? 0) * time.count,
    repeatedRows,
    treatment: data.has('cohort') || data.has('treatment') ? describeTreatment(data) : undefined,
  };
}
