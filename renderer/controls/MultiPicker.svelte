<!-- @component Several choices from a long, searchable list, in the order picked. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import ChoiceList from './ChoiceList.svelte';
  import type { Choice } from './types';

  interface Props {
    values: readonly string[];
    choices: readonly Choice[];
    onchange: (values: string[]) => unknown;
    id?: string;
    label?: string;
    placeholder?: string;
    most?: number;
    custom?: boolean;
  }

  let { values, choices, onchange, id, label, placeholder = 'None', most = Infinity, custom }: Props = $props();
  const MOST_CHIPS = 24;
  let box = $state<HTMLElement>();
  let isOpen = $state(false);
  const byValue = $derived(new Map(choices.map((choice) => [choice.value, choice])));

  const add = (added: string[]): unknown => onchange([...new Set([...values, ...added])].slice(-most));
  const toggle = (value: string): unknown =>
    values.includes(value) ? onchange(values.filter((other) => other !== value)) : add([value]);
</script>

<div class="input" bind:this={box}>
  {#each values.slice(0, MOST_CHIPS) as value, place (place)}
    {@const text = byValue.get(value)?.label ?? value}
    <span class="chip row" title={byValue.get(value)?.detail}>
      <span class="truncate">{text}</span>
      <button type="button" aria-label="Remove {text}" onclick={() => toggle(value)}><X size={12} /></button>
    </span>
  {/each}
  {#if values.length > MOST_CHIPS}
    <span class="small soft">and {values.length - MOST_CHIPS} more</span>
    <button type="button" class="link small" onclick={() => onchange([])}>Clear</button>
  {/if}
  <button
    {id}
    type="button"
    class="add row"
    aria-label={label}
    aria-haspopup="listbox"
    aria-expanded={isOpen}
    onclick={() => (isOpen = !isOpen)}
  >
    <span class="grow truncate">{values.length ? '' : placeholder}</span>
    <Plus size={14} color="var(--soft)" />
  </button>
</div>
{#if isOpen && box}
  <ChoiceList
    anchor={box}
    {choices}
    {custom}
    chosen={values}
    onpick={toggle}
    onpickAll={add}
    onclose={() => (isOpen = false)}
  />
{/if}

<style>
  .input {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 3px;
    padding: 2px;
  }
  .input:has(.add:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
  .chip {
    --gap: 0;
    max-width: 100%;
    height: 22px;
    padding-left: 6px;
    border-radius: 4px;
    background: var(--accent-wash);
  }
  .chip button {
    display: grid;
    height: 100%;
    padding: 0 4px;
    place-items: center;
    color: var(--soft);
  }
  .add {
    flex: 1;
    min-width: 34px;
    height: 22px;
    padding: 0 4px 0 6px;
    outline: 0;
    color: var(--faint);
  }
</style>
