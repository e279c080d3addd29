import { z } from 'zod';
import type { Script } from '../../../engine/equivalents';
import { slug } from '../../../projects/present/words';
import type { App } from '../app';
import { call } from '../call';
import { entriesOf } from '../entries';
import { writeReplication } from '../replication';
import { tableOfAnalysis } from '../results';
import { type SavedExport, saveWarning } from '../save-export';
import { freePath } from '../file-names';

const byId = z.object({ id: z.string() });

async function scriptsOf(app: App, id: string, path?: string): Promise<Script[]> {
  const [{ spec, result }] = await entriesOf(app, [id], true);
  const table = tableOfAnalysis(app, app.item('analysis', id))?.id;
  return app.jobs.run('scripts', { spec, result: result!, table, path });
}

export const replication = {
  /** Into a new folder inside the chosen one, or with none chosen, as a ZIP archive. */
  save: call(z.object({ handle: z.string().optional() }), async ({ handle }, app): Promise<SavedExport | undefined> => {
    const name = `${slug(app.project.name, 'project')}-replication`;
    if (handle === undefined) return saveWarning(app, `${name}.zip`, (path) => writeReplication(app, path));
    const path = freePath(app.files.path(handle), name, '');
    return { name: path, warnings: await writeReplication(app, path) };
  }),

  /** The R and Stata scripts of an analysis. */
  scripts: call(byId, ({ id }, app) => scriptsOf(app, id)),

  saveScripts: call(byId, ({ id }, app) =>
    app.files.saveWith(`${slug(app.item('analysis', id).name, 'analysis')}-scripts.zip`, (path) =>
      scriptsOf(app, id, path),
    ),
  ),
};
