<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Json } from '../../engine/contract/spec';
  import Button from '../controls/Button.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Entry from './Entry.svelte';
  import NumbersControl from './NumbersControl.svelte';
  import RecordEntry from './RecordEntry.svelte';
  import ShapeControl from './ShapeControl.svelte';
  import { asList, type ControlProps, initialValue, type ShapeOf } from './shapes';
  import { formSources } from './sources';
  import TicksControl from './TicksControl.svelte';

  let { shape, ...control }: ControlProps<ShapeOf<'list'>> = $props();
  const { value, onchange, label, id, auto } = $derived(control);
  const { item, maxLength = Infinity } = $derived(shape);
  const sources = formSources();
  const items = $derived(asList(value));
  const texts = $derived(items.map(String));
  const source = $derived(item.kind === 'period' ? 'period' : item.kind === 'text' ? item.source : undefined);
  const MOST_CHECKBOXES = 6;

  const set = (next: readonly Json[]): void => onchange(next.length === 0 && auto !== undefined ? undefined : next);
</script>

{#if item.kind === 'number' || (item.kind === 'list' && item.item.kind === 'number')}
  <NumbersControl {shape} {...control} />
{:else if item.kind === 'choice' && item.choices.length <= MOST_CHECKBOXES}
  <TicksControl {shape} choices={item.choices} {...control} />
{:else if item.kind === 'choice' || item.kind === 'text' || source}
  <MultiPicker
    {id}
    label={id ? undefined : label}
    choices={item.kind === 'choice' ? item.choices : source ? sources[source] : []}
    custom={item.kind !== 'choice' && source !== 'column'}
    placeholder={auto}
    most={maxLength}
    values={texts}
    onchange={set}
  />
{:else}
  <div class="stack" role="group" aria-label={label}>
    {#each items as entry, place (place)}
      {@const own = {
        label: `${label} ${place + 1}`,
        value: entry,
        onchange: (next: Json | undefined) =>
          set(items.map((old, other) => (other === place ? (next ?? initialValue(item)) : old))),
      }}
      {@const onremove = () => set(items.filter((_, other) => other !== place))}
      {#if item.kind === 'record'}
        <RecordEntry shape={item} {...own} {onremove} />
      {:else}
        <Entry label={own.label} {onremove}><ShapeControl shape={item} {...own} /></Entry>
      {/if}
    {/each}
    <div class="row">
      <Button
        {id}
        small
        icon={Plus}
        disabled={items.length >= maxLength}
        onclick={() => set([...items, initialValue(item)])}
      >
        Add
      </Button>
      {#if items.length === 0}<span class="small soft truncate">{auto}</span>{/if}
    </div>
  </div>
{/if}

<style>
  .stack {
    --gap: 5px;
  }
</style>
