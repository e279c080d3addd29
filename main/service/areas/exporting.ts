import { z } from 'zod';
import { figureFormats, tableFormats } from '../../../projects/present/formats/choices';
import { slug } from '../../../projects/present/words';
import {
  figureSettingsSchema,
  keyOf,
  latexOptionsSchema,
  tableModelSchema,
} from '../../../projects/store/document-schemas';
import { figureSchema } from '../../../projects/store/schemas';
import { call } from '../call';
import { saveExport } from '../save-export';

/** Saves any table or figure that a screen shows. */
export const exporting = {
  table: call(
    z.object({ table: tableModelSchema, format: keyOf(tableFormats), options: latexOptionsSchema.optional() }),
    ({ table, format, options }, app) =>
      saveExport(app, `${slug(table.id, 'table')}.${tableFormats[format].extension}`, {
        tables: [table],
        format,
        options,
      }),
  ),

  figure: call(
    z.object({ figure: figureSchema, format: keyOf(figureFormats), settings: figureSettingsSchema.optional() }),
    (subject, app) =>
      saveExport(app, `${slug(subject.figure.id, 'figure')}.${figureFormats[subject.format].extension}`, subject),
  ),
};
