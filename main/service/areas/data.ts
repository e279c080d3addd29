import { basename, parse } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../engine/contract/errors';
import { stepSchema } from '../../../engine/prepare/step';
import type { ImportOptions } from '../../../projects/import';
import { type DataBody, importOptionsSchema } from '../../../projects/store/data-schema';
import type { Item } from '../../../projects/store/items';
import { columnChoiceSchema } from '../../../projects/store/schemas';
import type { App } from '../app';
import { call } from '../call';
import { rebuild } from '../data-sets';
import { followRoles } from '../roles';

const [id, table] = [z.string(), z.string()];
const count = z.number().int().min(0);
const texts = z.array(z.string()).readonly();
const file = z.object({ handle: z.string(), options: importOptionsSchema.default({}) });
const panel = z.object({ table, roles: columnChoiceSchema });

const savedColumn = z.object({
  name: z.string(),
  label: z.string(),
  units: texts.optional(),
  periods: texts.optional(),
  values: z.array(z.number().nullable()).readonly(),
});

async function readSource(app: App, handle: string, options: ImportOptions): Promise<DataBody> {
  const path = app.files.path(handle);
  const name = basename(path);
  const {
    id: base,
    warnings,
    roles,
  } = await app.jobs.run('importFile', { path, options }, { title: `Reading ${name}` });
  return {
    table: base,
    base,
    roles,
    source: { name, handle, lasting: app.files.makeLasting(handle), options, warnings },
  };
}

function addData(app: App, name: string, body: DataBody, label: string): Item {
  const { items } = app.project;
  return items.edit(label, (edit) => edit.add({ kind: 'data', name: items.freeName('data', name), body }));
}

export const data = {
  /** How a file would be read. No project need be open. */
  preview: call(file, ({ handle, options }, app) =>
    app.jobs.run('previewImport', { path: app.files.path(handle), options }, { slot: 'import-preview' }),
  ),

  import: call(file, async ({ handle, options }, app) => {
    const { name } = parse(app.files.path(handle).replace(/\.(gz|bz2|xz|zst)$/i, ''));
    app.ensureProject(name);
    return addData(
      app,
      options.sheet ? `${name}, ${options.sheet}` : name,
      await readSource(app, handle, options),
      'import',
    );
  }),

  /** Reads the source file again, or another in its place, and replays the steps. Returns whether the data changed. */
  refresh: call(
    z.object({ id, handle: z.string().optional(), options: importOptionsSchema.optional() }),
    async (input, app) => {
      const { body } = app.item('data', input.id);
      const handle = input.handle ?? body.source?.handle;
      if (handle === undefined)
        throw new InputError('This data set did not come from a file. Choose one to replace it with.');
      const { base, source } = await readSource(app, handle, input.options ?? body.source?.options ?? {});
      await rebuild(app, input.id, { base, source }, 'refreshing the data');
      return app.item('data', input.id).body.table !== body.table;
    },
  ),

  declare: call(z.object({ id, roles: columnChoiceSchema }), ({ id, roles }, app) => {
    const { body } = app.item('data', id);
    app.project.items.edit('declaring the panel', (edit) => {
      edit.update(id, { body: { ...body, roles } });
      followRoles(app, edit, id, body.roles, roles);
    });
  }),

  /** `label` completes "Undo ...". */
  setSteps: call(
    z.object({ id, steps: z.array(stepSchema).readonly(), label: z.string() }),
    ({ id, steps, label }, app) => rebuild(app, id, { steps }, label),
  ),

  /** The table that the step at `place` starts from. */
  tableBefore: call(z.object({ id, place: count }), async ({ id, place }, app) => {
    const { table, base = table, steps = [] } = app.item('data', id).body;
    if (place >= steps.length) return table;
    return (await app.jobs.run('prepare', { table: base, steps: steps.slice(0, place), first: 1 })).info.id;
  }),

  tryStep: call(z.object({ table, step: stepSchema }), (input, app) =>
    app.jobs.run('tryStep', input, { slot: 'step-preview' }),
  ),

  likelyKeys: call(z.object({ table, other: table }), (input, app) => app.jobs.run('joinKeys', input)),

  outline: call(z.object({ table }), (input, app) => app.jobs.run('dataOutline', input)),

  cells: call(
    z.object({ table, row: count, rows: count.max(1000), column: count, columns: count.max(200) }),
    (input, app) => app.jobs.run('dataCells', input),
  ),

  values: call(z.object({ table, column: z.string() }), (input, app) => app.jobs.run('dataValues', input)),

  glance: call(panel, (input, app) => app.jobs.run('dataGlance', input, { slot: 'data-glance' })),

  summary: call(panel.extend({ columns: texts.optional() }), (input, app) =>
    app.jobs.run('dataSummary', input, { slot: 'data-summary' }),
  ),

  /** Saves a result's columns into its data set, as a step, or as a data set of their own. Returns that data set's id. */
  saveColumns: call(
    z.object({
      data: id,
      columns: z.array(savedColumn).min(1).readonly(),
      unit: z.string().optional(),
      time: z.string().optional(),
      as: z.enum(['columns', 'data']),
      /** The analysis's name. */
      source: z.string().default('the analysis'),
    }),
    async ({ data, as, source, ...saved }, app) => {
      const { name, body } = app.item('data', data);
      if (as === 'columns') {
        const parts = await app.jobs.run('keepSavedParts', saved);
        await rebuild(
          app,
          data,
          { steps: [...(body.steps ?? []), { kind: 'saved', source, parts }] },
          'saving columns',
        );
        return data;
      }
      const info = await app.jobs.run('keepSavedTable', saved);
      const roles = Object.entries({ unit: saved.unit, time: saved.time }).filter(([, column]) =>
        info.columns.some(({ name }) => name === column),
      );
      return addData(
        app,
        `${name}, estimates`,
        { table: info.id, roles: Object.fromEntries(roles) },
        'saving a data set',
      ).id;
    },
  ),

  export: call(z.object({ id, format: z.enum(['csv', 'dta']) }), async ({ id, format }, app) => {
    const { name, body } = app.item('data', id);
    let warnings: readonly string[] = [];
    const saved = await app.files.saveWith(`${name}.${format}`, async (path) => {
      warnings = await app.jobs.run('exportData', { table: body.table, path, format }, { title: `Saving ${name}` });
    });
    return saved && { ...saved, warnings };
  }),
};
