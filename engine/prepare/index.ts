import { attempt, InputError } from '../contract/errors';
import type { Table } from '../panel/table';
import type { Changed, Step, StepReport, TableByKey } from './step';
import { balance } from './steps/balance';
import { collapse } from './steps/collapse';
import { compute, drop, rename, treatment } from './steps/columns';
import { join } from './steps/join';
import { recode } from './steps/recode';
import { reshape } from './steps/reshape';
import { distinct, filter } from './steps/rows';
import { addSaved } from './steps/saved';

export type { Step, StepReport } from './step';

type Handler<Kind> = (table: Table, step: Extract<Step, { kind: Kind }>, others: TableByKey) => Changed;

const handlers: { readonly [Kind in Step['kind']]: Handler<Kind> } = {
  filter,
  compute,
  recode,
  rename,
  drop,
  reshape,
  join,
  collapse,
  treatment,
  balance,
  distinct,
  saved: addSaved,
};

/** The keys of the other tables that some steps read. */
export const tablesUsedBy = (steps: readonly Step[]): string[] =>
  steps.flatMap((step) =>
    step.kind === 'join' ? [step.table] : step.kind === 'saved' ? step.parts.map(({ table }) => table) : [],
  );

const noOthers: TableByKey = (key) => {
  throw new InputError(`The table "${key}" was not supplied.`);
};

export function applyStep(source: Table, step: Step, others = noOthers): { table: Table; report: StepReport } {
  const { table, ...said } = (handlers[step.kind] as Handler<Step['kind']>)(source, step, others);
  return { table, report: { rows: table.rows, notes: [], warnings: [], ...said } };
}

/** Replays steps in order. A refusal names its step, counting from `first`. */
export function applySteps(
  source: Table,
  steps: readonly Step[],
  others = noOthers,
  first = 1,
): { table: Table; reports: StepReport[] } {
  let table = source;
  const reports = steps.map((step, place) => {
    const applied = attempt(() => applyStep(table, step, others));
    if (applied instanceof InputError)
      throw new InputError(`Step ${first + place} (${step.kind}) cannot be done. ${applied.message}`);
    table = applied.table;
    return applied.report;
  });
  return { table, reports };
}
