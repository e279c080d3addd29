import { z } from 'zod';
import type { Figure } from '../../engine/contract/figure';
import type { Result } from '../../engine/contract/result';
import type { ColumnChoice, Json, Spec } from '../../engine/contract/spec';

// What stored JSON, and JSON from the renderer, must look like. The engine checks what the values mean.

const texts = z.array(z.string());
const period = z.union([z.number(), z.string()]);
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** For a value that has come out of `JSON.parse`. */
export const jsonSchema = z.custom<Json>((value) => value !== undefined);

export const columnChoiceSchema: z.ZodType<ColumnChoice, ColumnChoice> = z.record(
  z.string(),
  z.union([z.string(), texts.readonly(), z.undefined()]),
);

export const specSchema: z.ZodType<Spec, Spec> = z.object({
  method: z.string(),
  columns: columnChoiceSchema.optional(),
  options: z.record(z.string(), jsonSchema.optional()).optional(),
  preset: z.string().optional(),
  sample: z
    .object({
      filter: z.string().optional(),
      excludeUnits: texts.readonly().optional(),
      from: period.optional(),
      to: period.optional(),
    })
    .optional(),
  assignment: z.object({ units: texts.readonly(), start: period }).optional(),
  input: jsonSchema.optional(),
  seed: z.number().optional(),
});

// Tables can have a million cells, so rows are checked by a plain loop and not copied.
const isRow = (row: unknown): boolean =>
  isObject(row) && 'term' in row && typeof row.term === 'string' && !Object.values(row).some(isObject);
const axis = z.looseObject({ label: z.string(), categories: texts.optional() });

export const figureSchema = z.looseObject({
  id: z.string(),
  title: z.string(),
  x: axis,
  y: axis,
  marks: z.array(z.looseObject({ kind: z.string() })),
}) as unknown as z.ZodType<Figure, Figure>;

export const resultSchema = z.looseObject({
  method: z.string(),
  level: z.number(),
  tables: z.record(
    z.string(),
    z.custom((rows) => Array.isArray(rows) && rows.every(isRow)),
  ),
  scalars: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
  warnings: texts,
  conventions: texts,
  dropped: z.array(z.object({ reason: z.string(), rows: z.number() })),
  columnLabels: z.record(z.string(), z.string()),
  headline: z.string().optional(),
  figures: z.array(figureSchema).optional(),
}) as unknown as z.ZodType<Result>;
