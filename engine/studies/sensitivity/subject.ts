import { findMethod } from '../../catalogue';
import { type CheckedSpec, checkSpec } from '../../contract/check-spec';
import type { Workspace } from '../../contract/context';
import type { Panel } from '../../contract/dashboard';
import { InputError } from '../../contract/errors';
import type { Method } from '../../contract/method';
import { headlineRow, type Result, type Row } from '../../contract/result';
import type { Spec } from '../../contract/spec';
import type { Host } from '../../contract/task';
import type { Table } from '../../panel/table';
import { runSpec } from '../../run';

/** What a study writes; `runPanel` completes it. */
export type Draft = Pick<Panel, 'findings'> & Partial<Omit<Panel, 'id' | 'findings'>>;

/** The analysis under study, and the means to run it again. */
export interface Subject extends Workspace {
  readonly method: Method;
  readonly spec: CheckedSpec;
  readonly table?: Table;
  readonly level: number;
  readonly host: Host;
  /** The analysis's own result. */
  baseline(): Promise<Result>;
  /** Shows work in progress; `draft` is called only a few times a second. */
  stream(done: number, total: number, draft: () => Draft): void;
}

export function openSubject(
  given: Spec,
  table: Table | undefined,
  host: Host,
): Pick<Subject, 'method' | 'spec' | 'table' | 'level' | 'host' | 'baseline'> {
  const method = findMethod(given.method);
  const spec = checkSpec(method, given);
  let baseline: Promise<Result> | undefined;
  return {
    method,
    spec,
    table,
    host,
    level: spec.options.level as number,
    baseline: () => (baseline ??= runSpec(spec, table, { ...host, brief: true })),
  };
}

/** Where a number is found in a result. Without `term`, in the table's first row. */
export interface Place {
  readonly table: string;
  readonly term?: string;
}

export interface Headline {
  readonly place: Place;
  readonly row: Row;
  readonly estimate: number;
  /** For an axis: "Effect on Log employment". */
  readonly label: string;
}

export function outcomeLabel({ spec }: Subject, { columnLabels }: Result): string {
  const name = String(spec.columns.outcome);
  return Object.hasOwn(columnLabels, name) ? columnLabels[name] : name;
}

export async function headlineOf(subject: Subject): Promise<Headline> {
  const result = await subject.baseline();
  const row = headlineRow(result);
  if (typeof row?.estimate !== 'number')
    throw new InputError('This analysis has no effect or coefficient to examine. Add a treatment or a covariate.');
  const isEffect = result.tables.effect?.includes(row);
  return {
    place: { table: isEffect ? 'effect' : 'coefficients', term: row.term },
    row,
    estimate: row.estimate,
    label: isEffect ? `Effect on ${outcomeLabel(subject, result)}` : `Coefficient of ${row.term}`,
  };
}
