import { join } from 'node:path';
import { z } from 'zod';
import { toBibtex } from '../../../projects/present/citations';
import { reportFormats } from '../../../projects/present/formats/choices';
import { exhibitTitle } from '../../../projects/present/report';
import { slug } from '../../../projects/present/words';
import { keyOf, reportBodySchema } from '../../../projects/store/document-schemas';
import { call } from '../call';
import { hasExhibits, itemExhibits } from '../exhibits';
import { runExport, saveExport, type SavedExport } from '../save-export';
import { buildReport } from '../saved-reports';

const id = z.string();

export const reports = {
  /** From the stored results; computes no analysis. */
  preview: call(z.object({ name: z.string(), body: reportBodySchema }), (report, app) =>
    buildReport(app, report, false),
  ),

  /** Every table and figure that a report can show, of the given items or else of the project. */
  exhibits: call(z.object({ ids: z.array(id) }).optional(), async (only, app) => {
    const offered = [];
    for (const item of app.project.items.list().filter(({ kind }) => hasExhibits(kind))) {
      if (only && !only.ids.includes(item.id)) continue;
      for (const exhibit of await itemExhibits(app, item.id, false)) {
        offered.push({ item: item.id, exhibit: exhibit.id, title: exhibitTitle(exhibit), isTable: 'table' in exhibit });
      }
    }
    return offered;
  }),

  /** LaTeX comes as a ZIP archive. */
  save: call(z.object({ id, format: keyOf(reportFormats) }), async ({ id, format }, app) => {
    const report = app.item('report', id);
    const { manuscript } = await buildReport(app, report, true);
    return saveExport(app, `${slug(report.name, 'report')}.${reportFormats[format].extension}`, { manuscript, format });
  }),

  /** Writes the LaTeX files into a folder of the report's name, inside the chosen one. */
  saveFolder: call(z.object({ id, handle: z.string() }), async ({ id, handle }, app): Promise<SavedExport> => {
    const report = app.item('report', id);
    const { manuscript } = await buildReport(app, report, true);
    const path = join(app.files.path(handle), slug(report.name, 'report'));
    return { name: path, warnings: await runExport(app, report.name, path, { manuscript, format: 'latex' }) };
  }),

  saveBibliography: call(z.object({ id }), async ({ id }, app) => {
    const { manuscript } = await buildReport(app, app.item('report', id), false);
    return app.files.save('references.bib', toBibtex(manuscript.citations));
  }),
};
