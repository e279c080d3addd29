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

<!-- The native control lies unseen over the text, which can then wrap where a select would cut it off. -->
<div class="input row" class:disabled>
  <span class="grow" class:soft={chosen < 0} aria-hidden="true">{choices[chosen]?.label ?? 'Choose…'}</span>
  <ChevronDown size={14} color="var(--soft)" />
  <select
    {id}
    {disabled}
    aria-label={label}
    value={chosen}
    onchange={({ currentTarget }) => onchange(choices[Number(currentTarget.value)].value)}
  >
    {#if chosen < 0}<option value={-1} disabled>Choose…</option>{/if}
    {#each choices as choice, place (place)}<option value={place}>{choice.label}</option>{/each}
  </select>
</div>

<style>
  div {
    position: relative;
    width: auto;
    padding-right: 6px;
    line-height: 1.35;
  }
  div:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
  .disabled {
    opacity: 0.6;
  }
  select {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    background: var(--raised);
    opacity: 0;
    cursor: pointer;
  }
</style>
