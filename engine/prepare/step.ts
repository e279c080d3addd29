import { z } from 'zod';
import type { Table } from '../panel/table';

const name = z.string().trim().min(1);
const column = z.string().min(1);
const columns = z.array(column).readonly();

/** A step names its own unit and time, so that it replays alike whatever is declared later. */
const panel = { unit: column.optional(), time: column.optional() };

const step = <Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) =>
  z.strictObject({ kind: z.literal(kind), ...shape });

/** One recorded change to a table. Another table is named by a key that the caller resolves. */
export const stepSchema = z.discriminatedUnion('kind', [
  step('filter', { formula: z.string(), ...panel }),
  step('compute', { name, formula: z.string(), label: z.string().optional(), ...panel }),
  /** `from` is a value as it is shown, a value label, or a range "1..5"; "" on either side is missing. */
  step('recode', {
    column,
    into: name.optional(),
    rules: z.array(z.strictObject({ from: z.string(), to: z.string() })).readonly(),
    others: z.enum(['keep', 'missing']).optional(),
  }),
  step('rename', { column, name, label: z.string().optional() }),
  step('drop', { columns }),
  /** Without `columns`, every column named for a period, so that a later download's new year is taken too. */
  step('reshape', { columns: columns.optional(), timeName: name, valueName: name, spread: column.optional() }),
  step('join', {
    table: z.string(),
    /** The other table's name for messages, and the data set that it came from. */
    source: z.string(),
    data: z.string().optional(),
    on: z
      .array(z.strictObject({ here: column, there: column }))
      .min(1)
      .readonly(),
    columns: columns.optional(),
    keep: z.enum(['all', 'matched']).optional(),
  }),
  step('collapse', { by: z.array(column).min(1).readonly(), weights: column.optional() }),
  step('treatment', { name, start: column, time: column, partial: z.enum(['treated', 'untreated']).optional() }),
  step('balance', {
    unit: column,
    time: column,
    how: z.enum(['dropUnits', 'dropPeriods', 'fill']),
    columns: columns.optional(),
  }),
  step('distinct', {}),
  /** Columns from a result. Each table is keyed by unit labels, period labels, or both. */
  step('saved', {
    source: z.string(),
    parts: z.array(z.strictObject({ table: z.string(), ...panel })).readonly(),
  }),
]);

export type Step = z.output<typeof stepSchema>;
export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

const texts = z.array(z.string()).readonly();

/** What a step did. */
export const stepReportSchema = z.object({
  rows: z.number(),
  notes: texts,
  warnings: texts,
  /** The keys of a join that found no partner, on each side. */
  unmatched: z.object({ here: texts, there: texts }).optional(),
});

export type StepReport = z.output<typeof stepReportSchema>;

export interface Changed extends Partial<Omit<StepReport, 'rows'>> {
  readonly table: Table;
}

export type TableByKey = (key: string) => Table;
