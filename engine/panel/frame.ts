import { InputError } from '../contract/errors';
import type { Notes } from '../contract/notes';
import type { ColumnChoice } from '../contract/spec';
import { counted, listed, quoted } from '../contract/wording';
import { survey } from '../numerics/survey';
import { tabulate } from '../numerics/vector';
import { calendarOf } from './calendar';
import { cohortsOf, numbersOf } from './coerce';
import { isTimeFormat } from './dates';
import { type Factor, factorOf } from './factor';
import { type Column, findColumn, type NumberColumn, rowsWhere, type Table, takeFromColumn } from './table';
import { type TimeAxis, timeAxisOf } from './time-axis';

/** Named columns of numbers, all of one length. */
export interface Regressors {
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
}

export const joinRegressors = (...parts: readonly Regressors[]): Regressors => ({
  names: parts.flatMap(({ names }) => names),
  columns: parts.flatMap(({ columns }) => columns),
});

const finiteArrays = new WeakSet<Float64Array>();

function allFinite(values: Float64Array): boolean {
  if (finiteArrays.has(values)) return true;
  if (!survey(values).finite) return false;
  finiteArrays.add(values);
  return true;
}

const isReadable = ({ strays, values }: NumberColumn): boolean =>
  !strays?.length || values.some((value) => !Number.isNaN(value));

const isComplete = (column: Column): boolean =>
  column.kind === 'text' ? !column.codes.includes(-1) : allFinite(column.values);

/**
 * Some rows of a table, read by role. It refuses values that a role cannot take, naming the row.
 * The arrays it returns belong to the table: copy before writing.
 */
export class Frame {
  readonly rows: number;
  private readonly taken = new Map<string, Column>();

  constructor(
    readonly table: Table,
    readonly roles: ColumnChoice,
    /** The table's row behind each row here; absent when all are kept. */
    readonly sourceRows?: Int32Array,
  ) {
    this.rows = sourceRows?.length ?? table.rows;
  }

  /** The columns that play `role`; none when it is not given. */
  names(role: string): readonly string[] {
    return [this.roles[role] ?? []].flat();
  }

  has(role: string): boolean {
    return this.names(role).length > 0;
  }

  name(role: string): string {
    const [name] = this.names(role);
    if (name === undefined) throw new InputError(`Choose a column for the role ${quoted(role)}.`);
    return name;
  }

  /** What to call the column in a plot: its label, or else its name. */
  label(role: string): string {
    return findColumn(this.table, this.name(role)).label ?? this.name(role);
  }

  /** "row 17", counting the table's rows from 1. */
  describeRow(row: number): string {
    return `row ${(this.sourceRows?.[row] ?? row) + 1}`;
  }

  /** These rows of a column of the table. Refuses one with stray words or an unsettled spelling. */
  private take(whole: Column, name: string): Column {
    let column = this.sourceRows ? takeFromColumn(whole, this.sourceRows) : whole;
    if (column.name !== name) column = { ...column, name };
    if (column.kind === 'text') return column;
    if (column.doubt) throw new InputError(column.doubt);
    if (!column.strays?.length) return column;
    const [{ row, text }] = column.strays;
    const others = column.strays.length > 1 ? ` and in ${counted(column.strays.length - 1, 'other row')}` : '';
    throw new InputError(
      `Column ${quoted(name)} holds ${isTimeFormat(column.format) ? 'dates or periods' : 'numbers'}, but there is text in ` +
        `${this.describeRow(row)} (${quoted(text)})${others}. Correct it in the file, or list it as a missing marker when importing.`,
    );
  }

  column(name: string): Column {
    let column = this.taken.get(name);
    if (column) return column;
    const whole = findColumn(this.table, name);
    // A cohort may say "never", and time may be held as text, such as "2010Q3" in a Stata string.
    const read = this.names('cohort').includes(name)
      ? cohortsOf(whole)
      : this.names('time').includes(name)
        ? numbersOf(whole)
        : whole;
    column = this.take(read.kind === 'number' && whole.kind === 'text' && !isReadable(read) ? whole : read, name);
    this.taken.set(name, column);
    return column;
  }

  /** Refuses text that does not spell numbers. Infinite values pass, as a cohort column needs. */
  numberColumn(name: string): NumberColumn {
    const column = this.column(name);
    if (column.kind === 'number') return column;
    const numbers = numbersOf(column);
    if (numbers.doubt) throw new InputError(numbers.doubt);
    if (!numbers.strays) return numbers;
    const [{ row, text }] = numbers.strays;
    throw new InputError(
      `Column ${quoted(name)} must hold numbers, but ${this.describeRow(row)} has the text ` +
        `${quoted(text)}. Choose another column or recode this one.`,
    );
  }

  /** Refuses text and infinite values; NaN is missing. */
  numbersIn(name: string): Float64Array {
    const { values } = this.numberColumn(name);
    const row = allFinite(values) ? -1 : values.findIndex((value) => Math.abs(value) === Infinity);
    if (row < 0) return values;
    throw new InputError(
      `Column ${quoted(name)} is infinite in ${this.describeRow(row)}. Correct it or filter it out.`,
    );
  }

  numbers(role: string): Float64Array {
    return this.numbersIn(this.name(role));
  }

  /** Refuses anything but 0, 1 and missing. */
  indicator(role: string): Float64Array {
    const values = this.numbers(role);
    const row = values.findIndex((value) => value !== 0 && value !== 1 && !Number.isNaN(value));
    if (row < 0) return values;
    throw new InputError(
      `The ${role} column ${quoted(this.name(role))} must be 0 or 1, but ${this.describeRow(row)} has ${values[row]}. ` +
        'Recode it, or choose another column.',
    );
  }

  /** Undefined when there is no weight column. Refuses negative weights. */
  weights(): Float64Array | undefined {
    if (!this.has('weights')) return undefined;
    const values = this.numbers('weights');
    const row = values.findIndex((value) => value < 0);
    if (row < 0) return values;
    throw new InputError(
      `The weights in ${quoted(this.name('weights'))} cannot be negative, but ${this.describeRow(row)} has ` +
        `${values[row]}. Correct them or choose another column.`,
    );
  }

  factor(role: string): Factor {
    return factorOf(this.column(this.name(role)));
  }

  /** The calendar comes from the whole table, so every subset labels its periods alike. */
  time(): TimeAxis {
    const column = this.numberColumn(this.name('time'));
    this.numbers('time');
    return timeAxisOf(column, calendarOf(numbersOf(findColumn(this.table, column.name))));
  }

  /** The columns of `role`. Text becomes dummies named `column=level`, without the first level in sorted order. */
  regressors(role: string): Regressors {
    const terms = this.names(role).flatMap((name): [string, Float64Array][] => {
      const column = this.column(name);
      if (column.kind === 'number') return [[name, this.numbersIn(name)]];
      const { codes, labels, count } = factorOf(column);
      if (count > 2000 || count * this.rows > 5e8) {
        throw new InputError(
          `Column ${quoted(name)} is text with ${counted(count, 'distinct value')}: too many to turn into dummies. ` +
            'Use it as a fixed effect, or recode it into fewer groups.',
        );
      }
      const dummy = (level: number): Float64Array =>
        tabulate(this.rows, (row) => (codes[row] < 0 ? NaN : Number(codes[row] === level)));
      // A lone level stays, so that the method reports it as collinear and it does not vanish unseen.
      const levels = [...labels.keys()].slice(count > 1 ? 1 : 0);
      return levels.map((level) => [`${name}=${labels[level]}`, dummy(level)]);
    });
    return { names: terms.map(([name]) => name), columns: terms.map(([, values]) => values) };
  }

  /** The same rows with some roles given to other columns. */
  withRoles(roles: ColumnChoice): Frame {
    return new Frame(this.table, { ...this.roles, ...roles }, this.sourceRows);
  }

  /** The rows that pass `test`. */
  where(test: (row: number) => boolean): Frame {
    const kept = rowsWhere(this.rows, test);
    if (kept.length === this.rows) return this;
    const { sourceRows } = this;
    return new Frame(this.table, this.roles, sourceRows ? kept.map((row) => sourceRows[row]) : kept);
  }

  /** Like `where`, but counts what goes under `reason` (see `Notes.drop`) and refuses to leave nothing. */
  keep(test: (row: number) => boolean, reason: string, notes: Notes): Frame {
    const kept = this.where(test);
    if (kept.rows === 0)
      throw new InputError(`No row is left after dropping those ${reason}. Check the columns chosen.`);
    notes.drop(this.rows - kept.rows, reason);
    return kept;
  }

  /** Drops rows with a missing value in any of `roles`: by default all but the cohort, where empty means never. */
  dropMissing(notes: Notes, roles = Object.keys(this.roles).filter((role) => role !== 'cohort')): Frame {
    const names = [...new Set(roles.flatMap((role) => this.names(role)))];
    const gappy = names.map((name) => this.column(name)).filter((column) => !isComplete(column));
    if (gappy.length === 0) return this;
    const missing = new Uint8Array(this.rows);
    const culprits = gappy.filter((column) => {
      let found = false;
      for (let row = 0; row < this.rows; row++) {
        if (column.kind === 'text' ? column.codes[row] >= 0 : !Number.isNaN(column.values[row])) continue;
        missing[row] = 1;
        found = true;
      }
      return found;
    });
    const where = listed(
      culprits.map(({ name }) => quoted(name)),
      5,
      'or',
    );
    return this.keep((row) => !missing[row], `with a missing value in ${where}`, notes);
  }
}
