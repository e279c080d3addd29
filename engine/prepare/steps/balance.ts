import { InputError } from '../../contract/errors';
import { Notes } from '../../contract/notes';
import { counted } from '../../contract/wording';
import { groupCounts, range } from '../../numerics/vector';
import { listedLevels } from '../../panel/factor';
import { Frame } from '../../panel/frame';
import { indexPanel, wide } from '../../panel/panel-index';
import { findColumn, type Table, takeFromColumn, takeRows } from '../../panel/table';
import { isMissingAt } from '../formula/values';
import { groupsOf, isConstantIn } from '../groups';
import type { Changed, StepOf } from '../step';

const tableRows = ({ sourceRows, rows }: Frame): Int32Array => sourceRows ?? Int32Array.from(range(rows));

/** New rows hold their unit, their period and whatever never changes within a unit. */
function fill(data: Frame): Changed {
  const panel = indexPanel(data);
  const table = takeRows(data.table, tableRows(data));
  const cells = wide(panel, range(table.rows)).data;
  const [unit, time] = ['unit', 'time'].map((role) => findColumn(table, data.name(role)));
  const byUnit = groupsOf([unit], table.rows);
  const periodRows = new Int32Array(panel.time.count);
  panel.time.codes.forEach((period, row) => (periodRows[period] = row));
  const rowsFrom = (standIn: (cell: number) => number): Int32Array =>
    new Int32Array(cells.map((row, cell) => (Number.isNaN(row) ? standIn(cell) : row)));
  const [own, ofUnit, ofPeriod] = [
    rowsFrom(() => -1),
    rowsFrom((cell) => byUnit.firstRows[Math.floor(cell / panel.time.count)]),
    rowsFrom((cell) => periodRows[cell % panel.time.count]),
  ];
  const columns = table.columns.map((column) =>
    takeFromColumn(column, column === time ? ofPeriod : isConstantIn(column, byUnit) ? ofUnit : own),
  );
  return {
    table: { rows: cells.length, columns },
    notes: [`Added ${counted(cells.length - table.rows, 'row')} of missing values.`],
  };
}

function dropIncomplete(data: Frame, { how, columns = [] }: StepOf<'balance'>): Changed {
  const { unit, time } = indexPanel(data);
  const [dropped, across, word] = how === 'dropUnits' ? [unit, time, 'unit'] : [time, unit, 'period'];
  const needed = columns.map((name) => data.column(name));
  const counts = groupCounts(
    dropped.codes.filter((_, row) => !needed.some((column) => isMissingAt(column, row))),
    dropped.count,
  );
  const incomplete = range(dropped.count).filter((code) => counts[code] < across.count);
  if (incomplete.length === dropped.count) {
    throw new InputError(`No ${word} is complete. Filter to a shorter window first, or require fewer columns.`);
  }
  const names = incomplete.length ? `: ${listedLevels(dropped, incomplete)}` : '';
  return {
    table: takeRows(data.table, tableRows(data.where((row) => counts[dropped.codes[row]] === across.count))),
    notes: [`Dropped ${counted(incomplete.length, `incomplete ${word}`)}${names}.`],
  };
}

/** Leaves every unit with a row in every period that the data have. */
export function balance(table: Table, step: StepOf<'balance'>): Changed {
  const notes = new Notes();
  const data = new Frame(table, { unit: step.unit, time: step.time }).dropMissing(notes);
  return { ...(step.how === 'fill' ? fill(data) : dropIncomplete(data, step)), warnings: [...notes.warnings] };
}
