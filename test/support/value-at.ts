import type { Result } from '../../engine';

/** The cell at `TABLE/TERM/FIELD` or `scalars/NAME`. A term may hold a slash. */
export function valueAt(result: Pick<Result, 'tables' | 'scalars'>, key: string) {
  const [table, ...rest] = key.split('/');
  if (table === 'scalars') return result.scalars[rest.join('/')] as number;
  const field = rest.pop()!;
  return result.tables[table]?.find((row) => row.term === rest.join('/'))?.[field] as number;
}
