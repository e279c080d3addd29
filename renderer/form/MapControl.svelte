<script lang="ts">
  import type { Json } from '../../engine/contract/spec';
  import Picker from '../controls/Picker.svelte';
  import Entry from './Entry.svelte';
  import ShapeControl from './ShapeControl.svelte';
  import { type ControlProps, initialValue, isRecord, type ShapeOf, withValue } from './shapes';
  import { formSources } from './sources';

  let { shape, value, onchange, label, id, auto }: ControlProps<ShapeOf<'map'>> = $props();
  const sources = formSources();
  const entries = $derived(isRecord(value) ? value : {});
  const isEmpty = $derived(Object.keys(entries).length === 0);

  function set(key: string, entry: Json | undefined): void {
    const next = withValue(entries, key, entry);
    onchange(auto !== undefined && Object.keys(next).length === 0 ? undefined : next);
  }
</script>

<div class="stack" role="group" aria-label={label}>
  {#each Object.entries(entries) as [key, entry] (key)}
    <Entry label={key} onremove={() => set(key, undefined)}>
      <div class:beside={['number', 'boolean', 'period', 'choice'].includes(shape.value.kind)}>
        <p class="truncate" title={key}>{sources[shape.keys].find((choice) => choice.value === key)?.label ?? key}</p>
        <ShapeControl
          shape={shape.value}
          label="{label}: {key}"
          value={entry}
          onchange={(next) => set(key, next ?? initialValue(shape.value))}
        />
      </div>
    </Entry>
  {/each}
  <Picker
    {id}
    label={id ? undefined : `${label}: add a ${shape.keys}`}
    value={undefined}
    placeholder={isEmpty && auto && auto !== 'None' ? auto : `Add a ${shape.keys}…`}
    custom={shape.keys !== 'column'}
    choices={sources[shape.keys].filter((choice) => !Object.hasOwn(entries, choice.value))}
    onchange={(key) => key && set(key, initialValue(shape.value))}
  />
</div>

<style>
  .stack {
    --gap: 5px;
  }
  .beside {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 6px;
  }
  p {
    line-height: var(--control);
  }
</style>
