import type { Language, ScriptModel } from '../contract/equivalent';
import type { Result } from '../contract/result';
import type { Period } from '../contract/spec';
import { tabulate } from '../numerics/vector';
import { isNested } from '../panel/absorb';
import { NEVER, rowCohorts, treatmentRole, unitCohorts } from '../panel/adoption';
import { factorOf } from '../panel/factor';
import type { Frame } from '../panel/frame';
import { type NumberColumn, numberColumn, type Table } from '../panel/table';

/** Words that R or Stata keep for themselves, and the columns that scripts add. */
const RESERVED = new Set(
  `if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA T F byte double float int long using with strL
   event_time never_treated ever_treated periods_seen treated_group`.split(/\s+/),
);

/** A column of the script's data file, and what it is in the user's data. */
export interface Source {
  readonly column: NumberColumn;
  readonly meaning?: string;
}

export class FrameModel implements ScriptModel {
  private readonly sources = new Map<string, Source>();

  constructor(
    private readonly data: Frame,
    readonly options: ScriptModel['options'],
    readonly result: Result,
  ) {}

  /** The columns that the scripts asked for. */
  get table(): Table {
    return { rows: this.data.rows, columns: [...this.sources.values()].map(({ column }) => column) };
  }

  get meanings(): (readonly [name: string, meaning: string])[] {
    return [...this.sources.values()].flatMap(({ column, meaning }) =>
      meaning ? [[column.name, meaning] as const] : [],
    );
  }

  private add(
    key: string,
    wanted: string,
    values: () => Float64Array,
    meaning: (name: string) => string | undefined,
  ): string {
    if (!this.sources.has(key)) {
      const plain = wanted
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .replace(/\W+/g, '_')
        .replace(/^_+|_+$/g, '');
      const stem = (
        /^[A-Za-z]/.test(plain) && !RESERVED.has(plain) && !/^str\d+$/.test(plain) ? plain : `x${plain}`
      ).slice(0, 28);
      const taken = new Set(this.table.columns.map(({ name }) => name));
      let name = stem;
      for (let count = 2; taken.has(name); count++) name = `${stem}_${count}`;
      this.sources.set(key, { column: numberColumn(name, values()), meaning: meaning(name) });
    }
    return this.sources.get(key)!.column.name;
  }

  has(role: string): boolean {
    return this.data.has(role);
  }

  column(given: string): string {
    const { data } = this;
    const column = data.column(given);
    const isTime = data.names('time').includes(given);
    const values = (): Float64Array => {
      if (column.kind === 'number' && !(isTime && column.format)) return column.values;
      const { codes } = isTime ? data.time() : factorOf(column);
      const positions = isTime ? data.time().values : undefined;
      return tabulate(data.rows, (row) => (codes[row] < 0 ? NaN : (positions?.[codes[row]] ?? codes[row] + 1)));
    };
    const coding =
      column.kind === 'text'
        ? ', numbered from 1 in sorted order'
        : isTime && column.format
          ? ', counted in periods'
          : '';
    return this.add(`column:${given}`, given, values, (name) =>
      coding || name !== given ? `"${given}"${coding}` : undefined,
    );
  }

  name(role: string): string {
    return this.column(this.data.name(role));
  }

  names(role: string): string[] {
    return this.data.names(role).map((name) => this.column(name));
  }

  givenNames(role: string): readonly string[] {
    return this.data.names(role);
  }

  terms(role: string, language: Language): string[] {
    return this.data.names(role).map((given) => {
      const name = this.column(given);
      return this.data.column(given).kind === 'number' ? name : language === 'R' ? `factor(${name})` : `i.${name}`;
    });
  }

  private rowCohorts(): Float64Array {
    const { data } = this;
    if (treatmentRole(data) === 'cohort') return rowCohorts(data);
    const [cohorts, { codes }] = [unitCohorts(data), data.factor('unit')];
    return tabulate(data.rows, (row) => cohorts[codes[row]]);
  }

  cohort(): string {
    const values = (): Float64Array => this.rowCohorts().map((cohort) => (cohort === NEVER ? 0 : cohort));
    return this.add(
      'cohort',
      this.data.names('cohort')[0] ?? 'first_treated',
      values,
      () => 'the first treated period, 0 for never',
    );
  }

  treatment(): string {
    if (treatmentRole(this.data) === 'treatment') return this.name('treatment');
    const values = (): Float64Array => {
      const { values: periods, codes } = this.data.time();
      return this.rowCohorts().map((cohort, row) => (codes[row] < 0 ? NaN : Number(periods[codes[row]] >= cohort)));
    };
    return this.add('treatment', 'treatment', values, () => '1 from the first treated period on');
  }

  periods(): number[] {
    return [...this.data.time().values];
  }

  period(period: Period): number {
    return this.data.time().resolve(period, 'period');
  }

  unit(label: string): number {
    const unit = this.data.factor('unit');
    const code = unit.labels.findIndex((one, place) => one === label || unit.display(place) === label);
    const column = this.data.column(unit.name);
    return column.kind === 'text' ? code + 1 : column.values[unit.codes.indexOf(code)];
  }

  treatedUnits(): { unit: number; start: number }[] {
    const { labels } = this.data.factor('unit');
    return [...unitCohorts(this.data)].flatMap((start, code) =>
      start === NEVER ? [] : { unit: this.unit(labels[code]), start },
    );
  }

  isNested(inner: string, outer: string): boolean {
    const [a, b] = [inner, outer].map((name) => factorOf(this.table.columns.find((column) => column.name === name)!));
    const complete = [...a.codes.keys()].filter((row) => a.codes[row] >= 0 && b.codes[row] >= 0);
    const [within, around] = [a, b].map(({ codes, count }) => ({
      count,
      codes: Int32Array.from(complete, (row) => codes[row]),
    }));
    return isNested(within, around);
  }
}
