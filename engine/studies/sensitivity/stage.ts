import { methods } from '../../catalogue';
import { toFailure } from '../../contract/errors';
import { inFormWords } from '../../contract/form-words';
import type { Result, Row } from '../../contract/result';
import { patchSpec, type Spec } from '../../contract/spec';
import { defineTask } from '../../contract/task';
import { type NumberColumn, numberColumn, type Table, withColumn } from '../../panel/table';
import { runSpec } from '../../run';
import { freeName, periodColumn, type Scene } from './scene';
import type { Draft, Place, Subject } from './subject';

/**
 * A scene as plain data, for other threads. Rows are left out by a filter and never removed, so that lags,
 * the calendar and units named in options keep their meaning.
 */
export interface Stage {
  readonly table: Table;
  /** The table's row behind each row of the scene; absent when they are the same. */
  readonly rows?: Int32Array;
  /** Codes for each row of the scene, by what they stand for. */
  readonly codes: Readonly<Partial<Record<'cluster' | 'unit' | 'period' | 'group' | 'cohort', Int32Array>>>;
  readonly periods?: NumberColumn;
}

/** A pretended treatment, on the periods at positions `from` up to, but not including, `to`. */
export interface Law {
  readonly from: number;
  readonly to: number;
  /** Each group's first treated position: `to` for a control, and LEFT_OUT for a group that takes no part. */
  readonly starts: Int32Array;
}

export const LEFT_OUT = -1;

export interface Edit {
  readonly without?: { readonly kind: keyof Stage['codes']; readonly code: number };
  readonly law?: Law;
}

export function stageOf({ data, spec, cluster, timing }: Scene): Stage {
  const text = JSON.stringify(spec);
  const columns = data.table.columns.filter(({ name }) => text.includes(JSON.stringify(name).slice(1, -1)));
  return {
    table: { rows: data.table.rows, columns },
    rows: data.sourceRows,
    codes: {
      cluster: cluster?.codes,
      unit: data.has('unit') ? data.factor('unit').codes : undefined,
      period: data.has('time') ? data.time().codes : undefined,
      group: timing?.group.codes,
      cohort: timing?.group.codes.map((code) => timing.starts[code]),
    },
    periods: timing && periodColumn(data),
  };
}

/** The law as the column that `columns` reads its treatment from. */
function withLaw(
  { table, rows, codes, periods }: Stage,
  { starts, to }: Law,
  { columns = {} }: Spec,
): { table: Table; patch: Spec['columns'] } {
  const name = String(columns.cohort ?? columns.treatment);
  // A cohort of 0 means never, so time that passes through 0 needs an indicator.
  const asCohort = columns.cohort && (periods!.values[0] >= 0 || !columns.unit);
  const values = new Float64Array(table.rows).fill(asCohort ? NaN : 0);
  for (let row = 0; row < codes.group!.length; row++) {
    const start = starts[codes.group![row]];
    if (start === LEFT_OUT || start >= to) continue;
    values[rows?.[row] ?? row] = asCohort ? periods!.values[start] : Number(codes.period![row] >= start);
  }
  return {
    table: withColumn(table, asCohort ? { ...periods!, name, values } : numberColumn(name, values)),
    patch: asCohort ? {} : { cohort: '', treatment: name },
  };
}

/** The edited table, and what a specification needs in order to read it. `own` is the analysis's specification. */
export function applyEdit(stage: Stage, { without, law }: Edit, own: Spec): { table: Table; adapt(spec: Spec): Spec } {
  const { rows, codes } = stage;
  const { table, patch } = law ? withLaw(stage, law, own) : { table: stage.table, patch: {} };
  if (!rows && !without && !law) return { table, adapt: (spec) => spec };
  const kept = new Float64Array(table.rows);
  for (let row = 0; row < (rows?.length ?? table.rows); row++) {
    if (without && codes[without.kind]![row] === without.code) continue;
    if (
      law &&
      (law.starts[codes.group![row]] === LEFT_OUT || codes.period![row] < law.from || codes.period![row] >= law.to)
    )
      continue;
    kept[rows?.[row] ?? row] = 1;
  }
  const name = freeName(table, 'kept');
  return {
    table: withColumn(table, numberColumn(name, kept)),
    adapt: (spec) => patchSpec(spec, { columns: patch, sample: { filter: `${name} == 1` } }),
  };
}

/** A result, or why there is none. One failure must not end a study of hundreds of runs. */
export type Attempt =
  { readonly result: Result; readonly refusal?: never } | { readonly result?: never; readonly refusal: string };

export async function tryRun(spec: Spec, table: Table, brief = true): Promise<Attempt> {
  try {
    return { result: await runSpec(spec, table, { brief }) };
  } catch (error) {
    const { kind, message } = toFailure(error);
    return {
      refusal:
        kind === 'input' ? inFormWords(message, spec, methods) : `An internal error stopped this run: ${message}`,
    };
  }
}

export const rowAt = (result: Pick<Result, 'tables'> | undefined, { table, term }: Place): Row | undefined =>
  result?.tables[table]?.find((row) => term === undefined || row.term === term);

export interface Rerun extends Edit {
  readonly spec: Spec;
  /** Tried when `spec` is refused. */
  readonly fallback?: Spec;
  /** Only these tables come back; by default all do. */
  readonly keep?: readonly string[];
  /** With the headline and figures. */
  readonly presented?: boolean;
}

export type RerunOutcome = Attempt & { readonly fellBack?: boolean };

/** One for each rerun, with holes while work goes on. */
export type Outcomes = readonly (RerunOutcome | undefined)[];

export const onlyTables = ({ result, refusal }: Attempt, keep: readonly string[]): Attempt =>
  result
    ? {
        result: {
          ...result,
          tables: Object.fromEntries(keep.map((name) => [name, result.tables[name]])),
          eventStudy: undefined,
          warnings: [],
          conventions: [],
        },
      }
    : { refusal };

const rerunTask = defineTask(
  'sensitivity/rerun',
  ({ stage, own, reruns }: { stage: Stage; own: Spec; reruns: readonly Rerun[] }) =>
    async (index): Promise<RerunOutcome> => {
      const { spec, fallback, keep, presented, ...edit } = reruns[index];
      const { table, adapt } = applyEdit(stage, edit, own);
      const first = await tryRun(adapt(spec), table, !presented);
      const second = first.result || !fallback ? undefined : await tryRun(adapt(fallback), table, !presented);
      if (second?.result) return { ...second, fellBack: true };
      return keep ? onlyTables(first, keep) : first;
    },
);

/** Runs `reruns` on the pool. `draft` words the outcomes so far. */
export async function rerunAll(
  subject: Subject,
  scene: Scene,
  reruns: readonly Rerun[],
  label: string,
  draft?: (outcomes: Outcomes) => Draft,
): Promise<RerunOutcome[]> {
  const outcomes = new Array<RerunOutcome | undefined>(reruns.length).fill(undefined);
  let done = 0;
  const onOutput = (outcome: RerunOutcome, index: number): void => {
    outcomes[index] = outcome;
    if (draft) subject.stream(++done, reruns.length, () => draft(outcomes));
  };
  return subject.map(rerunTask, { stage: stageOf(scene), own: scene.spec, reruns }, reruns.length, { label, onOutput });
}
