import { InputError } from '../contract/errors';
import type { Notes } from '../contract/notes';
import type { Assignment, SampleChoice } from '../contract/spec';
import { counted, listed, quoted, suggestion } from '../contract/wording';
import { tabulate } from '../numerics/vector';
import { evaluateCondition } from '../prepare/formula';
import { type Factor, factorOf } from './factor';
import { Frame } from './frame';
import { findColumn, numberColumn, type Table, textKey, withColumn } from './table';

/** The codes of units named by id or by value label; refuses a name that is not in the data. */
export function findUnits(unit: Factor, names: readonly string[]): number[] {
  const codeOf = new Map(unit.labels.map((_, code) => [unit.display(code), code]));
  unit.labels.forEach((label, code) => codeOf.set(label, code));
  return names.map((name) => {
    const code = codeOf.get(name) ?? [...codeOf].find(([label]) => textKey(label) === textKey(name))?.[1];
    if (code !== undefined) return code;
    throw new InputError(`There is no unit ${quoted(name)} in ${quoted(unit.name)}. ${suggestion(name, unit.labels)}`);
  });
}

/** Says which ids in the columns used were spelled in several ways and counted as one. */
export function noteSpellings(table: Table, names: readonly string[], notes: Notes): void {
  for (const name of names) {
    const column = findColumn(table, name);
    const merged = (column.kind === 'text' && factorOf(column).merged) || [];
    if (merged.length === 0) continue;
    const others = merged.length > 1 ? `, as were the spellings of ${counted(merged.length - 1, 'other value')}` : '';
    notes.warn(
      `In ${quoted(name)}, ${listed(merged[0].map(quoted))} were counted as one value${others}. ` +
        'If letter case tells ids apart, say so when importing (--match-case).',
    );
  }
}

/** The rows that an analysis asks for. */
export function restrictSample(whole: Frame, { filter, excludeUnits, from, to }: SampleChoice, notes: Notes): Frame {
  let data = whole;
  if (excludeUnits?.length) {
    const unit = data.factor('unit');
    const excluded = new Set(findUnits(unit, excludeUnits));
    data = data.where((row) => !excluded.has(unit.codes[row]));
  }
  if (filter?.trim()) {
    // A lag in the filter looks at the whole table, whatever else is left out.
    const holds = evaluateCondition(filter, new Frame(whole.table, whole.roles));
    const { sourceRows } = data;
    data = data.where((row) => holds[sourceRows?.[row] ?? row] === 1);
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
