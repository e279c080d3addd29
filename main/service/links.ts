import type { LinkedItem, LinkUpdate } from '../../projects/export/linked-folder';
import { isBulky } from '../../projects/present/result-report';
import type { Item } from '../../projects/store/items';
import type { App } from './app';
import { entriesOf } from './entries';
import { hasExhibits, itemExhibits } from './exhibits';
import type { Body } from './item-kinds';
import { buildReport } from './saved-reports';

/** A report adds its figures, at the sizes and with the labels that it gives them. */
async function reportFigures(app: App, id: string): Promise<LinkedItem['exhibits']> {
  const report = app.item('report', id);
  const blocks = report.body.blocks.filter((block) => block.kind === 'exhibit');
  const { parts } = (await buildReport(app, { ...report, body: { ...report.body, blocks } }, true)).manuscript;
  return parts.flatMap((part, place) => (part.kind === 'figure' ? { ...part, id: blocks[place].exhibit } : []));
}

export const linkableItems = (app: App): Item[] =>
  app.project.items.list().filter(({ kind }) => kind === 'report' || hasExhibits(kind));

/** Runs whatever is stale, then writes the folder. Nothing is written if anything is refused. */
export async function updateLink(
  app: App,
  { id, name, body }: Pick<Item<Body<'link'>>, 'id' | 'name' | 'body'>,
  path: string,
): Promise<LinkUpdate> {
  const linked = linkableItems(app).filter((item) => !body.omitted.includes(item.id));
  const analyses = linked.flatMap((item) => (item.kind === 'analysis' ? item.id : []));
  const entries = await entriesOf(app, [...analyses, ...body.numbers.map(({ analysis }) => analysis)], true);
  const items: LinkedItem[] = [];
  for (const item of linked) {
    const all = item.kind === 'report' ? await reportFigures(app, item.id) : await itemExhibits(app, item.id, true);
    const exhibits = all.filter((exhibit) => !('table' in exhibit && isBulky(exhibit.table)));
    items.push({ id: item.id, name: item.name, exhibits, entry: entries.find((entry) => entry.id === item.id) });
  }
  const job = { title: `Updating ${name}`, item: id, slot: `link:${id}` };
  return app.jobs.run('linkedFolder', { path, link: { ...body, items, entries } }, job);
}
