import { z } from 'zod';
import { attempt, InputError } from '../../../engine/contract/errors';
import { call } from '../call';
import { entriesOf } from '../entries';
import { linkableItems, updateLink } from '../links';

const byId = z.object({ id: z.string() });

export const links = {
  /** `path` is for display. There is none when the folder was chosen on another computer. */
  describe: call(z.object({ folder: z.string().optional() }), ({ folder }, app) => {
    const path = folder === undefined ? undefined : attempt(() => app.files.path(folder));
    return { path: path instanceof InputError ? undefined : path, items: linkableItems(app).map(({ id }) => id) };
  }),

  setFolder: call(byId.extend({ handle: z.string() }), ({ id, handle }, app) => {
    const { body } = app.item('link', id);
    if (!app.files.makeLasting(handle)) throw new InputError('Choose a folder on this computer.');
    app.project.items.edit('linking a folder', (edit) => edit.update(id, { body: { ...body, folder: handle } }));
  }),

  /** The results that numbers can be quoted from. */
  entries: call(z.object({ ids: z.array(z.string()), compute: z.boolean().default(false) }), ({ ids, compute }, app) =>
    entriesOf(app, ids, compute),
  ),

  update: call(byId, ({ id }, app) => {
    const link = app.item('link', id);
    if (link.body.folder === undefined) throw new InputError('Choose the folder first.');
    return updateLink(app, link, app.files.path(link.body.folder));
  }),
};
