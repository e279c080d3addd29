import { z } from 'zod';
import { findMethod } from '../../../engine/catalogue';
import { InputError } from '../../../engine/contract/errors';
import { specSchema } from '../../../projects/store/schemas';
import { call } from '../call';
import { currentRun, freshOutcome, storedOutcome } from '../results';
import { inheritedColumns } from '../roles';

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

  /** The analyses that have a result, but none that matches them. */
  stale: call(z.void(), (_, app) =>
    app
      .items('analysis')
      .filter((analysis) => !currentRun(app, analysis) && app.project.results.runs(analysis.id, 1).length > 0)
      .map(({ id }) => id),
  ),

  /** Runs each in turn; one that is refused spoils no other. Returns the refusals. */
  refresh: call(z.object({ ids: z.array(z.string()).readonly() }), async ({ ids }, app) => {
    const refused: { id: string; message: string }[] = [];
    for (const id of ids) {
      await freshOutcome(app, id).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        refused.push({ id, message: error.message });
      });
    }
    return refused;
  }),
};
