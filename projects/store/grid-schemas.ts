import { z } from 'zod';
import type { CellOutcome, JointTest } from '../../engine/contract/grid';
import { jsonSchema, specSchema } from './schemas';

const names = z.array(z.string()).readonly();
const optional = z.number().optional();

/** `term` is the estimate that the curve shows; by default, the first that a cell reports. */
export const gridBodySchema = z.object({
  data: z.string().optional(),
  base: specSchema,
  vary: z.record(
    z.string(),
    z.union([z.array(jsonSchema).readonly(), z.object({ subsetsOf: names, always: names.optional() })]),
  ),
  term: z.string().optional(),
});

export const cellOutcomeSchema: z.ZodType<CellOutcome> = z.object({
  error: z.string().optional(),
  estimates: z
    .array(
      z.object({ term: z.string(), estimate: z.number(), se: optional, p: optional, lower: optional, upper: optional }),
    )
    .optional(),
  level: optional,
  observations: optional,
  warnings: names.optional(),
});

export const jointTestSchema: z.ZodType<JointTest> = z.object({
  specifications: z.number(),
  draws: z.number(),
  by: z.string(),
  tests: z.array(z.object({ term: z.enum(['median', 'share', 'meanZ']), value: z.number(), p: z.number() })),
});

/** The placebo laws of a calibration that ran on a cluster. */
export const lawsSchema = z.array(
  z.object({
    index: z.number().int().nonnegative(),
    tests: z
      .array(
        z.object({ estimate: optional, p: optional, lower: optional, upper: optional, refusal: z.string().optional() }),
      )
      .readonly(),
  }),
);
