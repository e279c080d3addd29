<!-- @component Treatment is given in exactly one way: a first treated period, an indicator, or units and a start picked by hand. -->
<script lang="ts">
  import type { RoleSet } from '../../engine/contract/roles';
  import type { Assignment, Spec } from '../../engine/contract/spec';
  import type { TableInfo } from '../../projects/store/columns';
  import { columnChoices } from '../controls/columns';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Picker from '../controls/Picker.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { withValue } from '../form/shapes';
  import { formSources } from '../form/sources';
  import type { EditSpec } from './spec';

  let { roles, spec, table, edit }: { roles: RoleSet; spec: Spec; table?: TableInfo; edit: EditSpec } = $props();
  const sources = formSources();

  type Way = 'cohort' | 'treatment' | 'assignment';
  const ways = $derived([
    ...(roles.cohort ? [{ value: 'cohort' as const, label: 'First period' }] : []),
    { value: 'treatment' as const, label: 'Indicator' },
    { value: 'assignment' as const, label: 'Pick units' },
  ]);
  let preferred = $state<Way>();
  const given = $derived(
    spec.assignment ? 'assignment' : (['cohort', 'treatment'] as const).find((name) => spec.columns?.[name]),
  );
  const way = $derived(given ?? preferred ?? ways[0].value);
  const { units = [], start = '' } = $derived<Partial<Assignment>>(spec.assignment ?? {});

  function set(role: Way, column?: string, assignment?: Assignment): void {
    const { cohort: _cohort, treatment: _treatment, ...others } = spec.columns ?? {};
    preferred = role;
    edit({ ...spec, columns: withValue(others, role, column), assignment }, 'treatment');
  }

  const assign = (change: Partial<Assignment>): void => set('assignment', undefined, { units, start, ...change });
</script>

<Field
  label="Treatment"
  help={way === 'assignment'
    ? 'Name the treated units and the first period in which they are treated.'
    : roles[way].help}
>
  {#snippet children(id)}
    <div class="stack">
      <Segmented
        label="How treatment is given"
        choices={ways}
        value={way}
        onchange={(next) => (next === 'assignment' ? assign({}) : set(next))}
      />
      {#if way === 'assignment'}
        <MultiPicker
          {id}
          label="Treated units"
          placeholder="Treated units…"
          custom
          choices={sources.unit}
          values={units}
          onchange={(picked) => assign({ units: picked })}
        />
        <Picker
          label="Treated from"
          placeholder="First treated period…"
          custom
          choices={sources.period}
          value={String(start)}
          onchange={(picked) => assign({ start: picked ?? '' })}
        />
      {:else}
        {@const role = way}
        <Picker
          {id}
          clearable={given !== undefined}
          placeholder={given ? 'None' : `${roles[role].label}…`}
          choices={columnChoices(table, roles[role].accepts)}
          value={[spec.columns?.[role]].flat()[0]}
          onchange={(column) => set(role, column)}
        />
      {/if}
    </div>
  {/snippet}
</Field>

<style>
  .stack {
    --gap: 5px;
  }
</style>
