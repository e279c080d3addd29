import { attempt } from '../contract/errors';
import type { ColumnChoice } from '../contract/spec';
import { isTimeFormat } from '../panel/dates';
import { Frame } from '../panel/frame';
import { findRepeatedRows } from '../panel/panel-index';
import type { Column, Table } from '../panel/table';

const TIME_NAME = /^(year|yr|time|period|t|wave|date|quarter|month|week|jahr|ann[ée]e|año|anno?)$/i;
const MOST_ROWS = 200_000;
const MOST_TRIED = 6;

const couldBeUnit = (column: Column): boolean =>
  column.kind === 'text' || (!column.format && column.values.subarray(0, 100).every(Number.isInteger));

/** A time column, by its name or format, and the first column that has one row in each of its periods. Else nothing. */
export function guessRoles(table: Table): ColumnChoice {
  const named = table.columns.filter(({ name }) => TIME_NAME.test(name));
  const times = [
    ...named,
    ...table.columns.filter((column) => column.kind === 'number' && isTimeFormat(column.format)),
  ].slice(0, 3);
  const head = new Frame(table, {}).where((row) => row < MOST_ROWS);
  for (const time of times) {
    for (const unit of table.columns
      .filter((column) => !times.includes(column) && couldBeUnit(column))
      .slice(0, MOST_TRIED)) {
      const roles = { unit: unit.name, time: time.name };
      const identifies = attempt(() => {
        const data = head.withRoles(roles);
        const keys = { unit: data.factor('unit'), time: data.time() };
        const complete = !keys.unit.codes.includes(-1) && !keys.time.codes.includes(-1);
        return complete && keys.unit.count > 1 && 1.5 * keys.unit.count <= data.rows && !findRepeatedRows(keys);
      });
      if (identifies === true) return roles;
    }
  }
  return {};
}
