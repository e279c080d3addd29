import { z } from 'zod';
import { tableBodySchema } from '../../../projects/store/document-schemas';
import { call } from '../call';
import { buildTable } from '../saved-tables';

export const tables = {
  /** From the stored results; computes no analysis. */
  preview: call(z.object({ id: z.string().default(''), name: z.string(), body: tableBodySchema }), (table, app) =>
    buildTable(app, table, false),
  ),

  /** For an export: runs whatever is stale first. */
  whole: call(
    z.object({ id: z.string() }),
    async ({ id }, app) => (await buildTable(app, app.item('table', id), true)).table,
  ),
};
