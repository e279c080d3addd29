import { InputError } from '../../contract/errors';
import { counted, quoted } from '../../contract/wording';
import { sum, tabulate } from '../../numerics/vector';
import { cohortsOf } from '../../panel/coerce';
import { firstDay } from '../../panel/dates';
import { Frame } from '../../panel/frame';
import { findColumn, numberColumn, rowsWhere, type Table, withColumn } from '../../panel/table';
import { columnsIn, evaluateFormula } from '../formula';
import { isMissingAt } from '../formula/values';
import { startsOn } from '../shift';
import type { Changed, StepOf } from '../step';

export const replacing = (table: Table, name: string): string[] =>
  table.columns.some((column) => column.name === name) ? [`Replaces the column ${quoted(name)}.`] : [];

export function compute(table: Table, { name, formula, label, unit, time }: StepOf<'compute'>): Changed {
  const column = { ...evaluateFormula(formula, new Frame(table, { unit, time })), name, label: label || undefined };
  const inputs = columnsIn(formula).map((input) => findColumn(table, input));
  const missing = rowsWhere(table.rows, (row) => isMissingAt(column, row));
  const fresh = missing.filter((row) => !inputs.some((input) => isMissingAt(input, row)));
  // A lag or a condition is expected to leave gaps; arithmetic is not.
  const expected = /\b(lag|lead|diff|since|if|ifelse|cond|number)\s*\(/i.test(formula);
  return {
    table: withColumn(table, column),
    notes: [...replacing(table, name), ...(missing.length ? [`Missing in ${counted(missing.length, 'row')}.`] : [])],
    warnings:
      fresh.length && !expected
        ? [
            `The formula has no answer in ${counted(fresh.length, 'row')}, first in row ${fresh[0] + 1}, as with the log of 0 or a division by 0.`,
          ]
        : [],
  };
}

export function rename(table: Table, { column, name, label }: StepOf<'rename'>): Changed {
  const old = findColumn(table, column);
  if (name !== old.name && replacing(table, name).length)
    throw new InputError(`There is a column ${quoted(name)} already. Choose another name.`);
  const renamed = { ...old, name, label: (label ?? old.label) || undefined };
  return { table: { ...table, columns: table.columns.map((other) => (other === old ? renamed : other)) } };
}

export function drop(table: Table, step: StepOf<'drop'>): Changed {
  const dropped = step.columns.map((name) => findColumn(table, name));
  const columns = table.columns.filter((column) => !dropped.includes(column));
  if (columns.length === 0) throw new InputError('That would leave no column. Keep at least one.');
  return { table: { ...table, columns } };
}

/** 1 from the period that holds the start date; or, when a part of a period counts as untreated, from the first whole one. */
export function treatment(table: Table, { name, start, time, partial }: StepOf<'treatment'>): Changed {
  const data = new Frame(table, { time });
  const axis = data.time();
  const given = cohortsOf(findColumn(table, start));
  const starts = startsOn(data, given);
  if (partial === 'untreated' && given.format) {
    const eves = given.values.map((value) => (Number.isFinite(value) ? firstDay(value, given.format) - 1 : NaN));
    const before = startsOn(data, { ...given, values: eves, format: 'date', spelling: undefined });
    for (let row = 0; row < table.rows; row++) if (before[row] === starts[row]) starts[row]++;
  }
  const values = tabulate(table.rows, (row) =>
    axis.codes[row] < 0 ? NaN : Number(axis.values[axis.codes[row]] >= starts[row]),
  );
  const never = starts.filter((position) => position === Infinity).length;
  return {
    table: withColumn(table, numberColumn(name, values)),
    notes: [
      ...replacing(table, name),
      `${counted(sum(values.filter((value) => value === 1)), 'row')} treated.`,
      ...(never ? [`${counted(never, 'row')} with no start counted as never treated.`] : []),
    ],
  };
}
