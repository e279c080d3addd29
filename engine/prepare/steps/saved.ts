import { InputError } from '../../contract/errors';
import type { SavedColumn } from '../../contract/result';
import { listed, quoted } from '../../contract/wording';
import { tabulate } from '../../numerics/vector';
import { numbersFromText } from '../../panel/coerce';
import type { Factor } from '../../panel/factor';
import { Frame } from '../../panel/frame';
import { type Column, type Table, type TextColumn, textColumn, takeFromColumn } from '../../panel/table';
import { withDistinctNames } from '../names';
import type { Changed, StepOf, TableByKey } from '../step';

/** The names of the unit and time columns. */
export interface PanelNames {
  readonly unit?: string;
  readonly time?: string;
}

/** A table that starts with the unit labels if `unit` is given, then the period labels if `time` is; unit-major. */
export interface SavedPart extends PanelNames {
  readonly table: Table;
}

/** A result's columns as tables: one for each set of units and periods that they are indexed by. */
export function savedParts(saved: readonly SavedColumn[], names: PanelNames): SavedPart[] {
  const indexOf = ({ units, periods }: SavedColumn): string => JSON.stringify([units, periods]);
  return [...new Set(saved.map(indexOf))].map((index) => {
    const alike = saved.filter((column) => indexOf(column) === index);
    const { units, periods, name: first } = alike[0];
    const [unit, time] = [units && (names.unit ?? 'unit'), periods && (names.time ?? 'time')];
    const width = periods?.length ?? 1;
    const rows = (units?.length ?? 1) * width;
    if (!(units ?? periods) || alike.some(({ values }) => values.length !== rows)) {
      throw new InputError(
        `${quoted(first)} does not have one value for each of its units and periods. Run the analysis again.`,
      );
    }
    const keys = [
      ...(units
        ? [
            takeFromColumn(
              textColumn(unit!, units),
              tabulate(rows, (row) => Math.floor(row / width)),
            ),
          ]
        : []),
      ...(periods
        ? [
            takeFromColumn(
              textColumn(time!, periods),
              tabulate(rows, (row) => row % width),
            ),
          ]
        : []),
    ];
    const columns = alike.map(({ name, label, values }): Column => ({
      kind: 'number',
      name,
      label,
      values: tabulate(rows, (row) => values[row] ?? NaN),
    }));
    return { unit, time, table: { rows, columns: withDistinctNames(keys, columns) } };
  });
}

/** The part's values on the rows of `table`, matched by label. */
function spreadOver(table: Table, { table: part, unit, time }: SavedPart): Column[] {
  const data = new Frame(table, { unit, time });
  const factors: Factor[] = [...(unit ? [data.factor('unit')] : []), ...(time ? [data.time()] : [])];
  const from = new Int32Array(table.rows);
  factors.forEach(({ labels, codes }, place) => {
    const { levels } = part.columns[place] as TextColumn;
    const levelOf = new Map(levels.map((label, level) => [label, level]));
    const found = labels.map((label) => levelOf.get(label) ?? -1);
    codes.forEach(
      (code, row) => (from[row] = from[row] < 0 || !(found[code] >= 0) ? -1 : from[row] * levels.length + found[code]),
    );
  });
  if (from.every((row) => row < 0))
    throw new InputError(
      'The saved values belong to units or periods that the data no longer have. Remove this step and save them again.',
    );
  return part.columns.slice(factors.length).map((column) => takeFromColumn(column, from));
}

export function addSaved(table: Table, { source, parts }: StepOf<'saved'>, others: TableByKey): Changed {
  const columns = withDistinctNames(
    table.columns,
    parts.flatMap((part) => spreadOver(table, { ...part, table: others(part.table) })),
  );
  const names = columns.slice(table.columns.length).map(({ name }) => quoted(name));
  return {
    table: { ...table, columns },
    notes: [`Added ${listed(names)}, as ${quoted(source)} estimated them then. They do not follow later changes.`],
  };
}

/** The parts as a data set of their own: a row for each unit, each period, or each pair if both are needed. */
export function savedTable(saved: readonly SavedColumn[], names: PanelNames): Table {
  const [units, periods] = (['units', 'periods'] as const).map((index) => {
    const labels = [...new Set(saved.flatMap((column) => column[index] ?? []))];
    return labels.length ? labels : undefined;
  });
  const blank = {
    name: '',
    label: '',
    units,
    periods,
    values: new Array<null>((units?.length ?? 1) * (periods?.length ?? 1)).fill(null),
  };
  const [{ table: frame }] = savedParts([blank], names);
  const keys = (frame.columns.slice(0, -1) as TextColumn[]).map((key) => {
    const numbers = numbersFromText(key);
    return numbers.strays || key.levels.some((label) => /^0\d+$|^\d{16}/.test(label)) ? key : numbers;
  });
  const table = { rows: frame.rows, columns: keys };
  return {
    ...table,
    columns: withDistinctNames(
      keys,
      savedParts(saved, names).flatMap((part) => spreadOver(table, part)),
    ),
  };
}
