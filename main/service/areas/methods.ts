import { join } from 'node:path';
import { z } from 'zod';
import { findMethod, methods as catalogue } from '../../../engine/catalogue';
import { methodInfo } from '../../../engine/contract/method';
import { addExample, EXAMPLES_PROJECT } from '../../../projects/examples';
import { PROJECT_EXTENSION } from '../../../projects/store/project';
import { columnChoiceSchema } from '../../../projects/store/schemas';
import { call } from '../call';

export const methods = {
  list: call(z.void(), () => catalogue.map(methodInfo)),

  /** The columns of a stored table. */
  columns: call(z.object({ table: z.string() }), ({ table }, app) => app.project.tables.info(table)),

  /** The units, periods and design that `roles` give, and why each method that does not fit does not. */
  outline: call(z.object({ table: z.string(), roles: columnChoiceSchema }), async (input, app) => {
    const outline = await app.jobs.run('panelOutline', input);
    const { design } = outline;
    const misfits = catalogue.map((method) => [method.id, design && method.misfit(design)] as const);
    return { ...outline, misfits: Object.fromEntries(misfits) };
  }),

  /** Opens the project of worked examples, adding this one if it is not there. Returns its analysis. */
  openExample: call(z.object({ method: z.string() }), async ({ method: id }, app) => {
    const method = findMethod(id);
    const path = join(app.projectsFolder(), EXAMPLES_PROJECT + PROJECT_EXTENSION);
    const project = app.openProject(path, { create: true });
    const known = app.items('analysis').find(({ body }) => body.example === id);
    if (known) return known.id;
    const table = await app.jobs.run('example', { method: id }, { title: 'Simulating the example' });
    return addExample(project, method, table).id;
  }),
};
