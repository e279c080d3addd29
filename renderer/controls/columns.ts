import type { Role } from '../../engine/contract/roles';
import type { TableInfo } from '../../projects/store/columns';
import type { Choice } from './types';

/** The columns that can play a role, for a Picker. */
export const columnChoices = (table: TableInfo | undefined, accepts: Role['accepts'] = 'any'): Choice[] =>
  (table?.columns ?? [])
    .filter(({ kind }) => accepts !== 'number' || kind === 'number')
    .map(({ name, label }) => ({ value: name, label: name, detail: label }));
