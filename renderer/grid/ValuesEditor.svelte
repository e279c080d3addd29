<!-- @component The values that a grid tries for one axis. There is always at least one. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { isSubsets, type Variation } from '../../engine/contract/grid';
  import type { Json } from '../../engine/contract/spec';
  import type { TableInfo } from '../../projects/store/columns';
  import Button from '../controls/Button.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import { columnChoices } from '../controls/columns';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import Entry from '../form/Entry.svelte';
  import ShapeControl from '../form/ShapeControl.svelte';
  import { workspace } from '../shell/workspace.svelte';
  import { type Axis, firstVariation } from './axes';

  interface Props {
    axis: Axis;
    variation: Variation;
    table?: TableInfo;
    onchange: (variation: Variation) => void;
  }

  const MOST_IN_SUBSETS = 14;
  let { axis, variation, table, onchange }: Props = $props();
  const { role, option, choices, label } = $derived(axis);
  const values = $derived(isSubsets(variation) ? [] : variation);
  const columns = $derived(columnChoices(table, role?.accepts));
  const names = $derived(values.filter((value) => typeof value === 'string'));

  const set = (next: readonly Json[]): void => onchange(next.length ? next : [axis.current]);
  const setAt = (place: number, value: Json): void => set(values.map((old, at) => (at === place ? value : old)));
  const toggle = (value: Json, on: boolean): void =>
    set(on ? [...values, value] : values.filter((other) => other !== value));
</script>

{#if role?.many}
  <Segmented
    label="{label}: which sets"
    value={isSubsets(variation)}
    choices={[
      { value: true, label: 'All subsets' },
      { value: false, label: 'Listed sets' },
    ]}
    onchange={(subsets) => onchange(subsets ? firstVariation(axis) : [axis.current])}
  />
{/if}

{#if isSubsets(variation)}
  {@const { subsetsOf, always = [] } = variation}
  <Field label="With and without each of">
    {#snippet children(id)}
      <MultiPicker
        {id}
        values={subsetsOf}
        most={MOST_IN_SUBSETS}
        choices={columns.filter(({ value }) => !always.includes(value))}
        onchange={(picked) => onchange({ subsetsOf: picked, always })}
      />
    {/snippet}
  </Field>
  <Field label="Always with">
    {#snippet children(id)}
      <MultiPicker
        {id}
        values={always}
        choices={columns.filter(({ value }) => !subsetsOf.includes(value))}
        onchange={(picked) => onchange({ subsetsOf, always: picked })}
      />
    {/snippet}
  </Field>
{:else if choices}
  {#each choices as choice (choice.label)}
    <Checkbox
      label={choice.label}
      checked={values.includes(choice.value)}
      onchange={(on) => toggle(choice.value, on)}
    />
  {/each}
{:else if axis.key === 'method'}
  <MultiPicker
    label="Methods to try"
    values={names}
    choices={workspace.methods.map(({ id, title }) => ({ value: id, label: title }))}
    onchange={set}
  />
{:else if role && !role.many}
  <MultiPicker
    label="{label}: columns to try"
    values={names}
    choices={columns}
    onchange={(picked) => set([...values.filter((value) => value === null), ...picked])}
  />
  {#if !role.required}<Checkbox
      label="Also without one"
      checked={values.includes(null)}
      onchange={(on) => toggle(null, on)}
    />{/if}
{:else}
  {#each values as value, place (place)}
    {@const name = `${label} ${place + 1}`}
    <Entry label={name} onremove={() => set(values.filter((_, at) => at !== place))}>
      {#if option}
        <ShapeControl
          shape={option.shape}
          label={name}
          auto={option.auto}
          value={value ?? undefined}
          onchange={(next) => setAt(place, next ?? null)}
        />
      {:else}
        <MultiPicker
          label={name}
          values={[value ?? []].flat() as string[]}
          choices={columns}
          onchange={(picked) => setAt(place, picked)}
        />
      {/if}
    </Entry>
  {/each}
  <div>
    <Button small quiet icon={Plus} onclick={() => set([...values, values.at(-1) ?? null])}>Add another</Button>
  </div>
{/if}
