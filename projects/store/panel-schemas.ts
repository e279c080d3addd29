import { z } from 'zod';
import type { DashboardSettings, Panel } from '../../engine/contract/dashboard';
import { figureSchema, jsonSchema } from './schemas';

const texts = z.array(z.string());
const rows = z.array(z.looseObject({ term: z.string() }));

/** The engine checks each panel's options when it computes that panel. */
export const dashboardSettingsSchema: z.ZodType<DashboardSettings, DashboardSettings> = z.record(
  z.string(),
  z.record(z.string(), jsonSchema.optional()).optional(),
);

export const panelSchema = z.looseObject({
  id: z.string(),
  level: z.number(),
  findings: texts,
  warnings: texts,
  notes: texts,
  figures: z.array(figureSchema),
  tables: z.array(z.looseObject({ id: z.string(), title: z.string(), term: z.string(), rows })),
  trends: z
    .object({
      curve: z.looseObject({ event: rows, rows: rows.min(1) }),
      fans: z.array(z.looseObject({})),
      range: z.number(),
    })
    .optional(),
}) as unknown as z.ZodType<Panel>;
