import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { arrangeRows } from '../../projects/present/arrange-rows';
import { comparisonTable, type RowChoice, rowChoices } from '../../projects/present/comparison';
import { isChecked } from '../../projects/present/sensitivity-rows';
import type { TableModel } from '../../projects/present/table';
import { slug } from '../../projects/present/words';
import type { Item } from '../../projects/store/items';
import type { App } from './app';
import { entriesOf, pendingIn } from './entries';
import type { Body } from './item-kinds';
import { checkedColumns } from './table-checks';

export type SavedTable = Pick<Item<Body<'table'>>, 'id' | 'name' | 'body'>;

type Described = NonNullable<Body<'table'>['describes']>;

export interface BuiltTable {
  readonly table: TableModel;
  /** Every row on offer, hidden ones too. */
  readonly rows: readonly RowChoice[];
  /** What must run before the table is whole: analyses, and the table itself for its sensitivity checks. */
  readonly pending: readonly string[];
}

export const analysesIn = ({ layout, describes }: Body<'table'>): string[] =>
  describes ? [] : layout.panels.flatMap(({ columns }) => columns.map(({ analysis }) => analysis));

async function describeData(
  app: App,
  { name, body: { layout } }: SavedTable,
  { kind, data, columns }: Described,
): Promise<BuiltTable> {
  if (!app.project.items.find(data))
    throw new InputError(`The data set of the table ${quoted(name)} was deleted. Choose another.`);
  const { table, roles } = app.item('data', data).body;
  const keys = kind === 'balance' ? columns.filter((column) => column !== roles.treatment) : columns;
  const described = await app.jobs.run('dataSummary', { table, roles, columns: keys });
  const model = described[kind];
  if (!model)
    throw new InputError(
      described.problem ?? 'A balance table needs a time and a treatment. Declare them on the data screen.',
    );
  const arranged = arrangeRows(model, keys, layout);
  return { table: { ...arranged.table, id: slug(name, 'table') }, rows: arranged.rows, pending: [] };
}

/** With `compute`, the table is whole and current, or it is refused. */
export async function buildTable(app: App, { id, name, body }: SavedTable, compute: boolean): Promise<BuiltTable> {
  const layout = { ...body.layout, title: body.layout.title || name };
  if (body.describes) return describeData(app, { id, name, body: { ...body, layout } }, body.describes);
  const ids = analysesIn(body);
  if (compute && !ids.every((id) => app.project.items.find(id))) {
    throw new InputError(`The table ${quoted(name)} has a column whose analysis was deleted. Remove that column.`);
  }
  const found = await entriesOf(app, ids, compute);
  const checked = (await checkedColumns(app, { id, name, body }, found, compute)).map(({ entry }) => entry);
  const entries = checked.length ? checked : found;
  const pending = checked.every(isChecked) ? pendingIn(entries) : [id];
  const table = { ...comparisonTable(entries, layout), id: slug(name, 'table') };
  return { table, rows: rowChoices(entries, layout), pending };
}
