import { parse } from 'node:path';
import { z } from 'zod';
import { columnChoiceSchema } from '../../../projects/store/schemas';
import { call } from '../call';
import { followRoles } from '../roles';

export const data = {
  import: call(z.object({ handle: z.string() }), async ({ handle }, app) => {
    const path = app.files.path(handle);
    const { name } = parse(path);
    const { items } = app.ensureProject(name);
    const table = await app.jobs.run('importFile', { path }, { title: `Reading ${name}` });
    return items.edit('import', (edit) =>
      edit.add({ kind: 'data', name: items.freeName('data', name), body: { table: table.id, roles: {} } }),
    );
  }),

  declare: call(z.object({ id: z.string(), roles: columnChoiceSchema }), ({ id, roles }, app) => {
    const { body } = app.item('data', id);
    app.project.items.edit('declaring the panel', (edit) => {
      edit.update(id, { body: { ...body, roles } });
      followRoles(app, edit, id, body.roles, roles);
    });
  }),
};
