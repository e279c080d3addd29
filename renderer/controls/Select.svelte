<!-- @component One of a few fixed choices. For a long list, use Picker. -->
<script lang="ts" generics="Value">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { Choice } from './types';

  interface Props {
    value: Value;
    choices: readonly Choice<Value>[];
    onchange: (value: Value) => unknown;
    id?: string;
    label?: string;
    disabled?: boolean;
  }

  let { value, choices, onchange, id, label, disabled }: Props = $props();
  const chosen = $derived(choices.findIndex((choice) => choice.value === value));
</script>

<div>
  <select
    {id}
    {disabled}
    class="input truncate"
    aria-label={label}
    title={choices[chosen]?.label}
    value={chosen}
    onchange={({ currentTarget }) => onchange(choices[Number(currentTarget.value)].value)}
  >
    {#if chosen < 0}<option value={-1} disabled>Choose…</option>{/if}
    {#each choices as choice, place (place)}<option value={place}>{choice.label}</option>{/each}
  </select>
  <ChevronDown size={14} />
</div>

<style>
  div {
    position: relative;
    min-width: 0;
  }
  select {
    padding-right: 26px;
    appearance: none;
  }
  div :global(svg) {
    position: absolute;
    top: 7px;
    right: 7px;
    color: var(--soft);
    pointer-events: none;
  }
</style>
