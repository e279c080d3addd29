import type { Subject } from '../jobs/kinds/exports';
import type { App } from './app';
import type { Saved } from './files';

export type SavedExport = Saved & { readonly warnings: readonly string[] };

export const runExport = (app: App, name: string, path: string, subject: Subject): Promise<readonly string[]> =>
  app.jobs.run('exportFile', { path, subject }, { title: `Exporting ${name}` });

/** Asks where to save `name`, and has `write` make it there. Undefined when the user cancels. */
export async function saveWarning(
  app: App,
  name: string,
  write: (path: string) => Promise<readonly string[]>,
): Promise<SavedExport | undefined> {
  let warnings: readonly string[] = [];
  const saved = await app.files.saveWith(name, async (path) => (warnings = await write(path)));
  return saved && { ...saved, warnings };
}

export const saveExport = (app: App, name: string, subject: Subject): Promise<SavedExport | undefined> =>
  saveWarning(app, name, (path) => runExport(app, name, path, subject));
