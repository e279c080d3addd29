import { InputError } from '../../contract/errors';
import { counted } from '../../contract/wording';
import { Frame } from '../../panel/frame';
import { rowsWhere, type Table, takeRows } from '../../panel/table';
import { evaluateCondition } from '../formula';
import { groupsOf } from '../groups';
import type { Changed, StepOf } from '../step';

export function filter(table: Table, { formula, unit, time }: StepOf<'filter'>): Changed {
  const holds = evaluateCondition(formula, new Frame(table, { unit, time }));
  const kept = rowsWhere(table.rows, (row) => holds[row] === 1);
  if (kept.length === 0) throw new InputError('No row meets this condition. Loosen it.');
  const unknown = holds.filter(Number.isNaN).length;
  return {
    table: kept.length === table.rows ? table : takeRows(table, kept),
    notes: [`Dropped ${counted(table.rows - kept.length, 'row')}.`],
    warnings: unknown ? [`In ${counted(unknown, 'dropped row')} a missing value left the condition unknown.`] : [],
  };
}

/** Keeps the first of rows that agree in every column. */
export function distinct(table: Table): Changed {
  const { codes, firstRows } = groupsOf(table.columns, table.rows, true);
  const kept = rowsWhere(table.rows, (row) => firstRows[codes[row]] === row);
  return {
    table: takeRows(table, kept),
    notes: [`Dropped ${counted(table.rows - kept.length, 'exact copy', 'exact copies')}.`],
  };
}
