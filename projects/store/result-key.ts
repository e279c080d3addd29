import { findMethod, methods } from '../../engine/catalogue';
import { checkSpec } from '../../engine/contract/check-spec';
import type { Spec } from '../../engine/contract/spec';
import { nameKey } from '../../engine/panel/table';
import { fingerprint, type TableInfo } from './columns';

export interface ResultKey {
  readonly key: string;
  /** The fingerprint of the columns that the specification can read. */
  readonly data: string;
  readonly seed: number;
  readonly methodVersion: number;
}

/** Sorts keys, and stamps each specification, nested ones too, with its method's version. */
function canonical(_name: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const method = 'method' in value ? methods.find(({ id }) => id === value.method) : undefined;
  const entries = Object.entries({ ...value, ...(method && { '#version': method.version }) });
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * Names the result of `spec` on `table`; `purpose` tells apart other values computed from the same pair.
 * Only columns that the specification mentions count, so adding a column makes nothing stale. Refuses a bad `spec`.
 */
export function resultKey(spec: Spec, table: TableInfo | undefined, purpose = ''): ResultKey {
  const method = findMethod(spec.method);
  const checked = checkSpec(method, spec);
  const text = JSON.stringify(checked, canonical);
  // A formula has its own way of quoting names, so with one every column counts.
  const readsAll = text.includes('"filter":');
  const columns = table?.columns ?? [];
  // A role also finds its column under another spelling, as after a refresh from a file with new headings.
  const respelt = Object.values(checked.columns)
    .flatMap((names) => names ?? [])
    .filter((wanted) => !columns.some(({ name }) => name === wanted))
    .map(nameKey);
  const isMentioned = (name: string): boolean =>
    text.includes(JSON.stringify(name).slice(1, -1)) || (respelt.length > 0 && respelt.includes(nameKey(name)));
  const read = columns.filter(({ name }) => readsAll || isMentioned(name));
  const data = fingerprint(...read.map(({ id }) => id).sort());
  return { key: fingerprint(data, text, purpose), data, seed: checked.seed, methodVersion: method.version };
}
