import { InputError } from '../contract/errors';
import type { Notes } from '../contract/notes';
import type { Assignment, SampleChoice } from '../contract/spec';
import { listed, quoted, suggestion } from '../contract/wording';
import { tabulate } from '../numerics/vector';
import type { Factor } from './factor';
import { Frame } from './frame';
import { numberColumn, withColumn } from './table';

/** The codes of units named by id or by value label; refuses a name that is not in the data. */
export function findUnits(unit: Factor, names: readonly string[]): number[] {
  const codeOf = new Map(unit.labels.map((_, code) => [unit.display(code), code]));
  unit.labels.forEach((label, code) => codeOf.set(label, code));
  return names.map((name) => {
    const code = codeOf.get(name);
    if (code !== undefined) return code;
    throw new InputError(`There is no unit ${quoted(name)} in ${quoted(unit.name)}. ${suggestion(name, unit.labels)}`);
  });
}

/** The rows that an analysis asks for. */
export function restrictSample(whole: Frame, { excludeUnits, from, to }: SampleChoice, notes: Notes): Frame {
  let data = whole;
  if (excludeUnits?.length) {
    const unit = data.factor('unit');
    const excluded = new Set(findUnits(unit, excludeUnits));
    data = data.where((row) => !excluded.has(unit.codes[row]));
  }
  if (from !== undefined || to !== undefined) {
    const time = data.time();
    const first = from === undefined ? -Infinity : time.resolve(from, 'sample.from');
    const last = to === undefined ? Infinity : time.resolve(to, 'sample.to');
    data = data.where((row) => !(time.values[time.codes[row]] < first || time.values[time.codes[row]] > last));
  }
  if (data.rows === 0) throw new InputError("The analysis's sample restriction leaves no row. Loosen it.");
  if (data !== whole) notes.dropped.push({ reason: 'outside the chosen sample', rows: whole.rows - data.rows });
  return data;
}

/** Adds the 0/1 treatment that `assignment` describes, in place of any treatment column. */
export function assignTreatment(data: Frame, { units, start }: Assignment, notes: Notes): Frame {
  const unit = data.factor('unit');
  const time = data.time();
  const treated = new Set(findUnits(unit, units));
  const first = time.resolve(start, 'assignment.start');
  const values = tabulate(data.rows, (row) =>
    Number(treated.has(unit.codes[row]) && time.values[time.codes[row]] >= first),
  );
  let name = 'treatment';
  while (data.table.columns.some((column) => column.name === name)) name = `assigned ${name}`;
  notes.convention(`Treatment was assigned to ${listed(units)} from ${time.calendar.label(first)}.`);
  const { cohort: _cohort, ...roles } = data.roles;
  return new Frame(withColumn(data.table, numberColumn(name, values)), { ...roles, treatment: name });
}
