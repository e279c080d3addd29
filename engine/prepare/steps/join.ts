import { InputError } from '../../contract/errors';
import { counted, listed, quoted } from '../../contract/wording';
import { numbersOf } from '../../panel/coerce';
import { formatValue, isTimeFormat } from '../../panel/dates';
import { factorOf } from '../../panel/factor';
import { Frame } from '../../panel/frame';
import {
  type Column,
  findColumn,
  numberColumn,
  rowsWhere,
  type Table,
  takeFromColumn,
  takeRows,
} from '../../panel/table';
import { alignTexts, positionsOn } from '../formula/compare';
import { asText } from '../formula/values';
import { groupsOf } from '../groups';
import { withDistinctNames } from '../names';
import type { Changed, StepOf, TableByKey } from '../step';

const MOST_LISTED = 500;

/** Two key columns as numbers that are equal where the keys mean the same: 01001 and 1001, or a code's label and a name. */
function alignKeys(here: Column, there: Column): readonly [Float64Array, Float64Array] {
  const [left, right] = [numbersOf(here), numbersOf(there)];
  const bothText = here.kind === 'text' && there.kind === 'text';
  if (left.strays?.length || right.strays?.length || (bothText && !isTimeFormat(left.format)))
    return alignTexts(asText(here, 0), asText(there, 0));
  if (left.format === right.format || !(isTimeFormat(left.format) || isTimeFormat(right.format)))
    return [left.values, right.values];
  // A yearly table joins a quarterly one, and either a table of dates, by the period that holds the finer one.
  const order = [undefined, 'year', 'half', 'quarter', 'month', 'week', 'date', 'datetime'];
  const time = order.indexOf(left.format) <= order.indexOf(right.format) ? left : right;
  return [positionsOn(time, left), positionsOn(time, right)];
}

function keyText(keys: readonly Column[], row: number): string {
  const shown = keys.map((key) => {
    if (key.kind === 'number' && !key.valueLabels) return formatValue(key.values[row], key);
    const { codes, display } = factorOf(key);
    return codes[row] < 0 ? '' : display(codes[row]);
  });
  return shown.map((text) => text || '(missing)').join(', ');
}

function pooled([left, right]: readonly [Float64Array, Float64Array]): Column {
  const values = new Float64Array(left.length + right.length);
  values.set(left);
  values.set(right, left.length);
  return numberColumn('', values);
}

/** Adds the other table's columns to each row whose keys it has. The other table has one row for each key. */
export function join(table: Table, step: StepOf<'join'>, others: TableByKey): Changed {
  const other = others(step.table);
  const here = step.on.map((pair) => new Frame(table, {}).column(pair.here));
  const there = step.on.map((pair) => new Frame(other, {}).column(pair.there));
  const { codes, count, firstRows } = groupsOf(
    here.map((key, place) => pooled(alignKeys(key, there[place]))),
    table.rows + other.rows,
  );
  const partner = new Int32Array(count).fill(-1);
  codes.subarray(table.rows).forEach((code, row) => {
    if (code < 0) return;
    if (partner[code] >= 0) {
      throw new InputError(
        `${quoted(step.source)} has ${quoted(keyText(there, row))} twice (rows ${partner[code] + 1} and ${row + 1}), so a join would ` +
          'repeat rows. Match on a further column, such as the period, or remove the repeat.',
      );
    }
    partner[code] = row;
  });
  const from = codes.subarray(0, table.rows).map((code) => (code < 0 ? -1 : partner[code]));
  const matched = rowsWhere(table.rows, (row) => from[row] >= 0);
  if (matched.length === 0) {
    throw new InputError(
      `No key matches: here they look like ${quoted(keyText(here, 0))}, and in ${quoted(step.source)} like ${quoted(keyText(there, 0))}. Choose other columns.`,
    );
  }

  const keyColumns = step.on.map((pair) => findColumn(other, pair.there));
  const wanted =
    step.columns?.map((name) => findColumn(other, name)) ??
    other.columns.filter((column) => !keyColumns.includes(column));
  const joined = {
    rows: table.rows,
    columns: withDistinctNames(
      table.columns,
      wanted.map((column) => takeFromColumn(column, from)),
    ),
  };
  const lonely = firstRows.filter((_, code) => partner[code] < 0);
  const unused = firstRows.filter((row) => row >= table.rows);
  const unmatched = {
    here: Array.from(lonely.subarray(0, MOST_LISTED), (row) => keyText(here, row)),
    there: Array.from(unused.subarray(0, MOST_LISTED), (row) => keyText(there, row - table.rows)),
  };
  const examples = (keys: readonly string[], all: number): string =>
    listed(keys.slice(0, 3).map(quoted)) + (all > 3 ? ' and others' : '');
  const left = table.rows - matched.length;
  const fate = step.keep === 'matched' ? 'were dropped' : 'have missing values in the new columns';
  return {
    table: step.keep === 'matched' ? takeRows(joined, matched) : joined,
    notes: [
      `Matched ${counted(matched.length, 'row')}.`,
      ...(left ? [`${counted(left, 'row')} (${counted(lonely.length, 'key')}) found no match and ${fate}.`] : []),
    ],
    warnings: unused.length
      ? [
          `${counted(unused.length, 'key')} of ${quoted(step.source)} matched nothing here: ${examples(unmatched.there, unused.length)}.`,
        ]
      : [],
    unmatched,
  };
}
