import type { Result } from '../../engine/contract/result';
import type { Spec } from '../../engine/contract/spec';
import type { TableInfo } from '../../projects/store/columns';
import { resource } from '../client/resource.svelte';
import { service } from '../client/service';
import { columnChoices } from '../controls/columns';
import { provideSources } from '../form/sources';
import { workspace } from '../shell/workspace.svelte';

const NOT_TERMS = ['unit', 'time', 'cluster', 'weights', 'fixedEffects'];

/** Gives the pickers below the calling component the columns, units, periods and terms of a specification. */
export function provideSpecSources(subject: () => { id?: string; data?: string; spec: Spec; result?: Result }): {
  readonly table: TableInfo | undefined;
} {
  const { id, data, spec, result } = $derived(subject());
  const tableId = $derived(workspace.item('data', data)?.body.table);
  const table = resource(() => (tableId ? { table: tableId } : undefined), service.methods.columns);
  const outline = resource(
    () => (tableId ? { table: tableId, roles: { unit: spec.columns?.unit, time: spec.columns?.time } } : undefined),
    service.methods.outline,
  );
  const columns = $derived(columnChoices(table.value));
  const periods = $derived((outline.value?.periods ?? []).map((label) => ({ value: label, label })));

  provideSources({
    get column() {
      return columns;
    },
    get unit() {
      return outline.value?.units ?? [];
    },
    get period() {
      return periods;
    },
    get term() {
      const terms = Object.entries(spec.columns ?? {}).flatMap(([role, names]) =>
        NOT_TERMS.includes(role) ? [] : names,
      );
      // Lags and the categories of a text column get their names only in a result.
      const made = (result?.tables.coefficients ?? []).filter(({ term }) => !terms.includes(term));
      return [
        ...columns.filter(({ value }) => terms.includes(value)),
        ...made.map(({ term, label }) => ({ value: term, label: term, detail: label })),
      ];
    },
    open: async (held) => workspace.open((await service.analyses.create({ data, spec: held })).id),
    get analyses() {
      const others = workspace.ofKind('analysis').filter((other) => other.id !== id && other.body.data === data);
      return others
        .map(({ name, body }) => ({ name, spec: body.spec }))
        .filter((other) => other.spec.method !== spec.method);
    },
  });
  return {
    get table() {
      return table.value;
    },
  };
}
