import { z } from 'zod';
import { findMethod } from '../../../engine/catalogue';
import { specSchema } from '../../../projects/store/schemas';
import { call } from '../call';
import { freshOutcome, storedOutcome } from '../results';
import { inheritedColumns } from '../roles';
import { refreshItems, staleItems } from '../stale';

const byId = z.object({ id: z.string() });

export const analyses = {
  /** With only a method in `spec`, the analysis starts from the data set's declared columns. */
  create: call(
    z.object({ data: z.string().optional(), spec: specSchema, name: z.string().optional() }),
    ({ data, spec, name }, app) => {
      const method = findMethod(spec.method);
      const { items } = app.ensureProject('Untitled');
      const declared = data === undefined ? {} : app.item('data', data).body.roles;
      const body = { data, spec: { columns: inheritedColumns(method, declared), ...spec } };
      return items.edit('new analysis', (edit) =>
        edit.add({ kind: 'analysis', name: items.freeName('analysis', name ?? method.title), body }),
      );
    },
  ),

  stored: call(byId, ({ id }, app) => storedOutcome(app, id)),

  run: call(byId, ({ id }, app) => freshOutcome(app, id)),

  history: call(byId, ({ id }, app) => app.project.results.runs(id)),

  /** The analyses, dashboards and grids that have results, but none that match them. */
  stale: call(z.void(), (_, app) => staleItems(app)),

  /** Runs each in turn; one that is refused spoils no other. Returns the refusals. */
  refresh: call(z.object({ ids: z.array(z.string()).readonly() }), ({ ids }, app) => refreshItems(app, ids)),
};
