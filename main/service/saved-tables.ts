import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { comparisonTable, type RowChoice, rowChoices } from '../../projects/present/comparison';
import type { TableModel } from '../../projects/present/table';
import { slug } from '../../projects/present/words';
import type { Item } from '../../projects/store/items';
import type { App } from './app';
import { entriesOf, pendingIn } from './entries';
import type { Body } from './item-kinds';

export type SavedTable = Pick<Item<Body<'table'>>, 'name' | 'body'>;

export interface BuiltTable {
  readonly table: TableModel;
  /** Every row on offer, hidden ones too. */
  readonly rows: readonly RowChoice[];
  /** The analyses that must run before the table is whole. */
  readonly pending: readonly string[];
}

export const analysesIn = ({ layout, describes }: Body<'table'>): string[] =>
  describes ? [] : layout.panels.flatMap(({ columns }) => columns.map(({ analysis }) => analysis));

/** With `compute`, the table is whole and current, or it is refused. */
export async function buildTable(app: App, { name, body }: SavedTable, compute: boolean): Promise<BuiltTable> {
  const layout = { ...body.layout, title: body.layout.title || name };
  const ids = analysesIn(body);
  if (compute && !ids.every((id) => app.project.items.find(id))) {
    throw new InputError(`The table ${quoted(name)} has a column whose analysis was deleted. Remove that column.`);
  }
  const entries = await entriesOf(app, ids, compute);
  const table = { ...comparisonTable(entries, layout), id: slug(name, 'table') };
  return { table, rows: rowChoices(entries, layout), pending: pendingIn(entries) };
}
