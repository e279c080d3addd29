import { z } from 'zod';
import { InputError } from '../../../engine/contract/errors';
import { counted, quoted } from '../../../engine/contract/wording';
import type { App } from '../app';
import { call } from '../call';
import { type ItemKind, itemKinds } from '../item-kinds';

const name = z.string().trim().min(1).max(500);
const ids = z.array(z.string()).min(1).readonly();

function checkBody(kind: string, body: unknown): unknown {
  if (!Object.hasOwn(itemKinds, kind)) throw new InputError(`There is no kind of item ${quoted(kind)}.`);
  const checked = itemKinds[kind as ItemKind].safeParse(body);
  if (!checked.success) throw new InputError(`That is no valid ${kind}: ${z.prettifyError(checked.error)}`);
  return checked.data;
}

const describe = (app: App, some: readonly string[]): string =>
  some.length === 1 ? quoted(app.project.items.get(some[0]).name) : counted(some.length, 'item');

/** What all kinds of item share. A new kind needs no calls of its own to be created, edited and undone. */
export const items = {
  create: call(z.object({ kind: z.string(), name, body: z.unknown() }), ({ kind, name, body }, { project }) =>
    project.items.edit(`new ${kind}`, (edit) =>
      edit.add({ kind, name: project.items.freeName(kind, name), body: checkBody(kind, body) }),
    ),
  ),

  /** `label` completes "Undo ..."; quick edits with the same `merge` key undo together. */
  setBody: call(
    z.object({ id: z.string(), body: z.unknown(), label: z.string(), merge: z.string().optional() }),
    ({ id, body, label, merge }, { project }) => {
      const checked = checkBody(project.items.get(id).kind, body);
      project.items.edit(label, (edit) => edit.update(id, { body: checked }), merge && `${id}:${merge}`);
    },
  ),

  update: call(
    z.object({
      ids,
      fields: z
        .object({
          name,
          folder: z.string().trim().max(200),
          position: z.number(),
          tags: z.array(z.string().trim().min(1)).readonly(),
          starred: z.boolean(),
          note: z.string(),
        })
        .partial(),
    }),
    ({ ids, fields }, app) =>
      app.project.items.edit(`${fields.name ? 'renaming' : 'change to'} ${describe(app, ids)}`, (edit) => {
        for (const id of ids) edit.update(id, fields);
      }),
  ),

  /** Each copy sits just after its original. */
  duplicate: call(z.object({ ids }), ({ ids }, app) => {
    const store = app.project.items;
    const copies = store.edit(`duplicating ${describe(app, ids)}`, (edit) =>
      ids.map((id) => {
        const item = store.get(id);
        const next = store.list().find(({ position }) => position > item.position)?.position ?? item.position + 2;
        return edit.add({ ...item, name: store.freeName(item.kind, item.name), position: (item.position + next) / 2 });
      }),
    );
    ids.forEach((id, place) => app.project.results.copyRuns(id, copies[place].id));
    return copies;
  }),

  remove: call(z.object({ ids }), ({ ids }, app) =>
    app.project.items.edit(`deleting ${describe(app, ids)}`, (edit) => ids.forEach(edit.remove)),
  ),
};
