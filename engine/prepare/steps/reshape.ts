import { InputError } from '../../contract/errors';
import { counted, listed, quoted } from '../../contract/wording';
import { numbersFromText, numbersOf, plainNumber } from '../../panel/coerce';
import { factorOf } from '../../panel/factor';
import {
  type Column,
  findColumn,
  type NumberColumn,
  type Table,
  takeFromColumn,
  type TextColumn,
  textColumn,
} from '../../panel/table';
import { parseSplitYear, parseTime } from '../../panel/time-text';
import { textAt } from '../formula/values';
import { groupsOf, isConstantIn } from '../groups';
import { withDistinctNames } from '../names';
import type { Changed, StepOf } from '../step';
import { spelledCells } from './recode';

const MOST_CELLS = 1e9;
const MOST_SPREAD = 2000;

/** What a wide column holds, and when: "gdp_2010" is gdp in 2010, and "2010 [YR2010]" the one value in 2010. */
function splitName(name: string, anyNumber: boolean): { stub: string; period: string } | undefined {
  const bare = name.replace(/ \[YR.*\]$/, '').trim();
  if (parseTime(bare) ?? parseSplitYear(bare)) return { stub: '', period: bare };
  const match =
    /^(.*?)[ _.-]?(?<!\d)((?:1[5-9]|2[01])\d\d(?:[-_ ]?[qm]\d\d?)?)$/i.exec(bare) ??
    (anyNumber ? /^(.*?)[ _.-]?(\d+)$/.exec(bare) : null);
  if (!match) return anyNumber ? { stub: '', period: bare } : undefined;
  // R writes X2010 and Stata yr2010 for a name that was only a year.
  return { stub: /^(X|yr|YR)$/.test(match[1]) ? '' : match[1], period: match[2] };
}

/** The columns whose names end in a period. A lone one, such as pop1990, is a covariate. */
export function periodColumns({ columns }: Table): string[] {
  const stubs = columns.map(({ name }) => splitName(name, false)?.stub);
  return columns
    .filter((_, place) => stubs[place] !== undefined && stubs.indexOf(stubs[place]) < stubs.lastIndexOf(stubs[place]))
    .map(({ name }) => name);
}

/** Eurostat packs its keys into one column, "unit,geo\time". */
export function unpackKeys(column: Column): Column[] {
  const names = /^(.+,.+)\\(time|TIME_PERIOD)$/.exec(column.name)?.[1].split(',');
  if (!names || column.kind !== 'text') return [column];
  return names.map((name, part) =>
    takeFromColumn(
      textColumn(
        name,
        column.levels.map((text) => text.split(',')[part] || null),
      ),
      column.codes,
    ),
  );
}

/** Eurostat's "2850 d" as a number and a flag; ":" is missing. Undefined for any other text. */
function partFlags({ name, codes, levels }: TextColumn): Column[] | undefined {
  const parts = levels.map((text) => /^(:|\S*\d)\s*([a-z@|]{0,6}|@[A-Z])$/.exec(text.trim()));
  if (parts.some((part) => !part || (part[1] !== ':' && Number.isNaN(plainNumber(part[1]))))) return undefined;
  if (levels.some((text) => /^0\d|\d[a-z]+$/.test(text))) return undefined;
  const values: NumberColumn = {
    kind: 'number',
    name,
    values: Float64Array.from(parts, (part) => plainNumber(part![1])),
  };
  const flags = textColumn(
    `${name} flag`,
    parts.map((part) => part![2] || null),
  );
  return (flags.levels.length ? [values, flags] : [values]).map((column) => takeFromColumn(column, codes));
}

/** One column from one for each period (or none), with each row's periods together. */
function stack(name: string, sources: readonly (Column | undefined)[], rows: number): Column[] {
  const periods = sources.length;
  const held = sources.filter((source) => source !== undefined);
  const numbers = held.filter((source) => source.kind === 'number');
  const doubt = numbers.find((source) => source.doubt)?.doubt;
  if (doubt) throw new InputError(doubt);
  const filled = numbers.filter(({ values }) => values.some((value) => !Number.isNaN(value)));
  const alike = filled.every(({ format }) => format === filled[0].format);
  if (numbers.length === held.length && alike && numbers.every(({ strays }) => !strays?.length)) {
    const values = new Float64Array(rows * periods).fill(NaN);
    sources.forEach((source, period) =>
      (source as NumberColumn | undefined)?.values.forEach((value, row) => (values[row * periods + period] = value)),
    );
    const { format, spelling, valueLabels } = filled[0] ?? {};
    return [{ kind: 'number', name, values, format, spelling, valueLabels }];
  }
  const spelled = sources.map((source) => source && spelledCells(source));
  const pooled = textColumn(
    name,
    spelled.flatMap((source) => source?.levels ?? []),
  );
  const codes = new Int32Array(rows * periods).fill(-1);
  let offset = 0;
  spelled.forEach((source, period) => {
    source?.codes.forEach((code, row) => code >= 0 && (codes[row * periods + period] = pooled.codes[offset + code]));
    offset += source?.levels.length ?? 0;
  });
  const text = { ...pooled, codes };
  return partFlags(text) ?? [filled.length ? numbersOf(text) : text];
}

/** Gives each value of the column `by`, such as an indicator's name, a column of its own. */
function spread(keys: readonly Column[], measures: readonly Column[], rows: number, by: string): Changed {
  const names = findColumn({ rows, columns: keys }, by);
  const { codes, count, display } = factorOf(names);
  if (count > MOST_SPREAD)
    throw new InputError(
      `${quoted(by)} has ${counted(count, 'value')}: too many to give each a column. Filter the rows first.`,
    );
  // An indicator's code says the same as its name.
  const byName = groupsOf([names], rows);
  const twins = keys.filter(
    (key) =>
      key === names || (count > 1 && key.kind === 'text' && factorOf(key).count > 1 && isConstantIn(key, byName)),
  );
  const kept = keys.filter((key) => !twins.includes(key));
  const groups = groupsOf(kept, rows, true);
  if (count * groups.count > MOST_CELLS)
    throw new InputError(
      `Giving each value of ${quoted(by)} a column would make too large a table. Drop the columns that differ between them first.`,
    );
  const rowAt = Array.from({ length: count }, () => new Int32Array(groups.count).fill(-1));
  codes.forEach((code, row) => {
    if (code < 0)
      throw new InputError(
        `${quoted(by)} is missing in some rows, which would have no column to go to. Filter them out first.`,
      );
    if (rowAt[code][groups.codes[row]] >= 0) {
      throw new InputError(
        `Two rows hold ${quoted(display(code))} for ${kept.map((key) => textAt(key, row)).join(', ')}. Remove one first.`,
      );
    }
    rowAt[code][groups.codes[row]] = row;
  });
  const added = rowAt.flatMap((from, code) =>
    measures.map((measure, place) => ({
      ...takeFromColumn(measure, from),
      name: place ? `${display(code)} ${measure.name}` : display(code),
    })),
  );
  return {
    table: {
      rows: groups.count,
      columns: withDistinctNames(
        kept.map((key) => takeFromColumn(key, groups.firstRows)),
        added,
      ),
    },
    notes: [`The values of ${listed(twins.map(({ name }) => quoted(name)))} became ${counted(count, 'column')}.`],
  };
}

/** Wide to long: one row for each old row and period. */
export function reshape(table: Table, step: StepOf<'reshape'>): Changed {
  const wide = (step.columns ?? periodColumns(table)).map((name) => findColumn(table, name));
  if (wide.length === 0)
    throw new InputError(
      'No column is named for a period, such as 2010 or gdp2010. Choose the columns to turn into rows.',
    );
  const parts = wide.map(({ name }) => splitName(name, true)!);
  const [periods, stubs] = (['period', 'stub'] as const).map((part) => [...new Set(parts.map((split) => split[part]))]);
  const rows = table.rows * periods.length;
  const fixed = table.columns.filter((column) => !wide.includes(column)).flatMap(unpackKeys);
  if (rows * (fixed.length + stubs.length) > MOST_CELLS)
    throw new InputError(`That would make ${counted(rows, 'row')}: too many. Filter the rows or choose fewer columns.`);

  const sources = stubs.map(() => new Array<Column | undefined>(periods.length).fill(undefined));
  parts.forEach(({ stub, period }, place) => {
    const [same, at] = [sources[stubs.indexOf(stub)], periods.indexOf(period)];
    if (same[at])
      throw new InputError(
        `${quoted(same[at].name)} and ${quoted(wide[place].name)} are for the same period. Leave one out.`,
      );
    same[at] = wide[place];
  });
  const measures = stubs.flatMap((stub, place) => stack(stub || step.valueName, sources[place], table.rows));
  const periodText = textColumn(step.timeName, periods);
  const periodValues = numbersFromText(periodText);
  const oldRows = new Int32Array(rows).map((_, row) => Math.floor(row / periods.length));
  const time = takeFromColumn(
    periodValues.strays ? periodText : periodValues,
    oldRows.map((_, row) => row % periods.length),
  );
  const keys = withDistinctNames(
    fixed.map((column) => takeFromColumn(column, oldRows)),
    [time],
  );
  const note = `${counted(wide.length, 'column')} became ${counted(periods.length, 'period')}, ${periods[0]} to ${periods.at(-1)}.`;
  if (!step.spread) return { table: { rows, columns: withDistinctNames(keys, measures) }, notes: [note] };
  const widened = spread(keys, measures, rows, step.spread);
  return { ...widened, notes: [note, ...widened.notes!] };
}
