import type { MethodInfo } from '../../engine/contract/method';
import type { TableInfo } from '../store/columns';
import type { Item } from '../store/items';
import type { Project } from '../store/project';

/** Worked examples gather in one project of this name, apart from the user's own work. */
export const EXAMPLES_PROJECT = 'Worked examples';

const DECLARED_ROLES = ['unit', 'time', 'cohort', 'treatment', 'outcome'];

/** Adds a method's worked example, whose data is stored as `table`. Returns the analysis. */
export function addExample({ items }: Project, { id, title, example }: MethodInfo, table: TableInfo): Item {
  const roles = Object.fromEntries(
    Object.entries(example.spec.columns ?? {}).filter(
      ([role, name]) => DECLARED_ROLES.includes(role) && typeof name === 'string',
    ),
  );
  return items.edit('adding the example', (edit) => {
    const data =
      table.columns.length > 0
        ? edit.add({ kind: 'data', name: items.freeName('data', example.title), body: { table: table.id, roles } })
        : undefined;
    const body = { data: data?.id, spec: { method: id, ...example.spec }, example: id };
    return edit.add({ kind: 'analysis', name: items.freeName('analysis', title), body });
  });
}
