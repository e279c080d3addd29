import { methods } from '../../engine/catalogue';
import type { MethodInfo } from '../../engine/contract/method';
import type { ColumnChoice } from '../../engine/contract/spec';
import type { Editor } from '../../projects/store/items';
import type { App } from './app';

/** The declared columns that `method` has a role for. */
export const inheritedColumns = (method: MethodInfo, declared: ColumnChoice): ColumnChoice =>
  Object.fromEntries(Object.entries(declared).filter(([role, name]) => name && Object.hasOwn(method.roles, role)));

/** Cohort and treatment are two ways of saying one thing, so an analysis follows both or neither. */
const linked = (role: string): string[] =>
  role === 'cohort' || role === 'treatment' ? ['cohort', 'treatment'] : [role];

/** Passes a new declaration on to the data set's analyses, except where one has made its own choice. */
export function followRoles(app: App, edit: Editor, data: string, before: ColumnChoice, after: ColumnChoice): void {
  for (const { id, body } of app.items('analysis')) {
    const method = methods.find((candidate) => candidate.id === body.spec.method);
    if (body.data !== data || !method) continue;
    const { columns: own = {}, assignment } = body.spec;
    const columns = { ...own };
    for (const role of Object.keys({ ...before, ...after })) {
      const follows = linked(role).every((name) => !method.roles[name] || own[name] === before[name]);
      const isTreatment = linked(role).length > 1;
      if (!follows || !method.roles[role] || (assignment && isTreatment)) continue;
      // Undeclaring a column takes nothing away, unless the treatment is now given the other way.
      if (after[role] || (isTreatment && linked(role).some((name) => after[name]))) columns[role] = after[role];
    }
    edit.update(id, { body: { ...body, spec: { ...body.spec, columns } } });
  }
}
