import { z } from 'zod';
import { linkBodySchema, reportBodySchema, tableBodySchema } from '../../projects/store/document-schemas';
import { columnChoiceSchema, specSchema } from '../../projects/store/schemas';

/**
 * The body of each kind of item. It is checked when the renderer writes it and when a file is opened.
 * A body names another item by id, a stored table by id, and a file by a lasting handle, never by path.
 */
export const itemKinds = {
  /** `table` is what analyses read; `roles` is the declared unit, time and treatment. */
  data: z.object({ table: z.string(), roles: columnChoiceSchema }),
  /** `example` names the method whose worked example this is. */
  analysis: z.object({ data: z.string().optional(), spec: specSchema, example: z.string().optional() }),
  table: tableBodySchema,
  report: reportBodySchema,
  link: linkBodySchema,
};

export type ItemKind = keyof typeof itemKinds;
export type Body<Kind extends ItemKind> = z.output<(typeof itemKinds)[Kind]>;
