import { z } from 'zod';
import { stepReportSchema, stepSchema } from '../../engine/prepare/step';
import type { ImportOptions } from '../import/options';
import { columnChoiceSchema } from './schemas';

const count = z.number().int().min(0);

export const importOptionsSchema: z.ZodType<ImportOptions, ImportOptions> = z
  .object({
    sheet: z.string(),
    encoding: z.string(),
    delimiter: z.string().regex(/^[\t -!#-/:-@\\^|~]$/),
    decimal: z.enum(['.', ',']),
    thousands: z.string().max(1),
    headerLine: count,
    subheaderRows: count,
    footerRows: count,
    missing: z.array(z.string()).readonly(),
    dateOrder: z.enum(['dmy', 'mdy']),
    types: z.record(z.string(), z.enum(['number', 'text', 'time'])),
    padRows: z.boolean(),
    matchCase: z.boolean(),
  })
  .partial();

/** The file that a data set came from. */
const sourceSchema = z.object({
  name: z.string(),
  handle: z.string(),
  /** False for an upload or pasted text, which cannot be read again in a later session. */
  lasting: z.boolean(),
  /** Only the user's corrections; the rest is guessed afresh at each refresh. */
  options: importOptionsSchema,
  warnings: z.array(z.string()).readonly(),
});

export const dataBodySchema = z.object({
  /** What analyses read: `base` after `steps`. */
  table: z.string(),
  /** The declared unit, time, treatment, outcome and cluster. */
  roles: columnChoiceSchema,
  /** The table as it was imported; `table` itself when absent. */
  base: z.string().optional(),
  source: sourceSchema.optional(),
  steps: z.array(stepSchema).readonly().optional(),
  /** One for each step. */
  reports: z.array(stepReportSchema).readonly().optional(),
});

export type DataBody = z.output<typeof dataBodySchema>;
