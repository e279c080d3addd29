import { type Exhibit, exhibitsOf } from '../../projects/present/report';
import { allTables } from '../../projects/present/result-report';
import type { App } from './app';
import { dataExhibits } from './data-sets';
import { dashboardExhibits } from './dashboards';
import { entriesOf } from './entries';
import { gridExhibits } from './grids';
import type { ItemKind } from './item-kinds';
import { buildTable } from './saved-tables';

/**
 * The tables and figures of one item, for reports and linked folders. Give only what matches the item as it
 * stands. `compute` is true for an export, which may take its time; a preview gets what is stored or quick.
 */
export type ExhibitSource = (app: App, id: string, compute: boolean) => Promise<Exhibit[]> | Exhibit[];

const resultExhibits: ExhibitSource = async (app, id, compute) => {
  const [{ result, method }] = await entriesOf(app, [id], compute);
  return result ? exhibitsOf(result.figures ?? [], allTables(result, method)) : [];
};

const tableExhibit: ExhibitSource = async (app, id, compute) => {
  const item = app.item('table', id);
  return [{ id: '', table: (await buildTable(app, item, compute)).table, options: item.body.latex }];
};

const sources: { readonly [Kind in ItemKind]?: readonly ExhibitSource[] } = {
  data: [dataExhibits],
  analysis: [resultExhibits],
  sensitivity: [dashboardExhibits],
  grid: [gridExhibits],
  table: [tableExhibit],
};

export const hasExhibits = (kind: string): boolean => Object.hasOwn(sources, kind);

/** None for an item that is gone. */
export async function itemExhibits(app: App, id: string, compute: boolean): Promise<Exhibit[]> {
  const kind = app.project.items.find(id)?.kind ?? '';
  const exhibits: Exhibit[] = [];
  for (const source of hasExhibits(kind) ? sources[kind as ItemKind]! : [])
    exhibits.push(...(await source(app, id, compute)));
  return exhibits;
}
