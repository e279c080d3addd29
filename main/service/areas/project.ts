import { existsSync } from 'node:fs';
import { chmod, copyFile, rm } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { z } from 'zod';
import { explain } from '../../../projects/store/errors';
import { PROJECT_EXTENSION, type Project } from '../../../projects/store/project';
import type { App } from '../app';
import { call } from '../call';
import { freePath, safeFileName } from '../file-names';

async function openCopy(app: App, source: string): Promise<Project> {
  const path = freePath(app.projectsFolder(), basename(source, PROJECT_EXTENSION), PROJECT_EXTENSION);
  try {
    await copyFile(source, path);
    await chmod(path, 0o644);
    return app.openProject(path);
  } catch (error) {
    await rm(path, { force: true });
    throw explain(error, path);
  }
}

const withExtension = (path: string): string => (path.endsWith(PROJECT_EXTENSION) ? path : path + PROJECT_EXTENSION);

export const project = {
  create: call(z.void(), (_, app) => void app.newProject('Untitled')),

  /** An upload, or with `copy` any file, is first copied into the folder of projects. */
  open: call(z.object({ handle: z.string(), copy: z.boolean().optional() }), async ({ handle, copy }, app) => {
    const path = app.files.path(handle);
    if (copy || app.files.isCopy(handle)) await openCopy(app, path);
    else app.openProject(path);
  }),

  close: call(z.void(), (_, app) => app.closeProject()),

  recent: call(z.void(), (_, app) =>
    app.settings.values.recent
      .filter(({ path }) => existsSync(path))
      .map(({ path, opened }) => ({
        handle: app.files.grant(path).handle,
        name: basename(path, PROJECT_EXTENSION),
        path,
        folder: dirname(path),
        opened,
      })),
  ),

  /** Moves the file to a place chosen in a dialog. */
  saveAs: call(z.void(), async (_, app) => {
    const chosen = await app.host.dialogs?.save(app.project.name + PROJECT_EXTENSION);
    if (chosen === undefined) return;
    // The dialog asked about replacing only the name as it was typed.
    const isTaken = chosen !== withExtension(chosen) && existsSync(withExtension(chosen));
    await app.moveProject(
      isTaken ? freePath(dirname(chosen), basename(chosen), PROJECT_EXTENSION) : withExtension(chosen),
    );
  }),

  /** Renames the file within its folder, never over another. */
  rename: call(z.object({ name: z.string() }), async ({ name }, app) => {
    if (safeFileName(name) === app.project.name) return;
    await app.moveProject(freePath(dirname(app.project.path), name, PROJECT_EXTENSION));
  }),

  saveCopy: call(z.void(), (_, { files, project }) =>
    files.saveWith(project.name + PROJECT_EXTENSION, (path) => project.copyTo(path)),
  ),

  undo: call(z.void(), (_, app) => app.project.items.undo()),

  redo: call(z.void(), (_, app) => app.project.items.redo()),
};
