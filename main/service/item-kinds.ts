import { z } from 'zod';
import { dataBodySchema } from '../../projects/store/data-schema';
import { dashboardSettingsSchema } from '../../projects/store/panel-schemas';
import { linkBodySchema, reportBodySchema, tableBodySchema } from '../../projects/store/document-schemas';
import { specSchema } from '../../projects/store/schemas';
import { gridBodySchema } from '../../projects/store/grid-schemas';

/**
 * The body of each kind of item. It is checked when the renderer writes it and when a file is opened.
 * A body names another item by id, a stored table by id, and a file by a lasting handle, never by path.
 */
export const itemKinds = {
  data: dataBodySchema,
  /** `example` names the method whose worked example this is. */
  analysis: z.object({ data: z.string().optional(), spec: specSchema, example: z.string().optional() }),
  grid: gridBodySchema,
  table: tableBodySchema,
  report: reportBodySchema,
  link: linkBodySchema,
  /** The dashboard of `analysis`; without one, of estimates pasted into its settings. */
  sensitivity: z.object({ analysis: z.string().optional(), settings: dashboardSettingsSchema }),
};

export type ItemKind = keyof typeof itemKinds;
export type Body<Kind extends ItemKind> = z.output<(typeof itemKinds)[Kind]>;
