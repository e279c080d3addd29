<!-- @component One choice from a long, searchable list: a column (see columns.ts), a unit, a period. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChoiceList from './ChoiceList.svelte';
  import type { Choice } from './types';

  interface Props {
    value: string | undefined;
    choices: readonly Choice[];
    onchange: (value: string | undefined) => unknown;
    id?: string;
    label?: string;
    placeholder?: string;
    /** The placeholder is a choice too, and reports undefined. */
    clearable?: boolean;
    custom?: boolean;
  }

  let {
    value,
    choices,
    onchange,
    id,
    label,
    clearable,
    placeholder = clearable ? 'None' : 'Choose…',
    custom,
  }: Props = $props();
  let anchor = $state<HTMLElement>();
  const chosen = $derived(choices.find((choice) => choice.value === value));

  function onpick(picked: string): void {
    anchor = undefined;
    void onchange(picked || undefined);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'ArrowDown') anchor = event.currentTarget as HTMLElement;
    else if (clearable && (event.key === 'Delete' || event.key === 'Backspace')) void onchange(undefined);
    else return;
    event.preventDefault();
  }
</script>

<button
  {id}
  type="button"
  class="input row"
  aria-label={label}
  aria-haspopup="listbox"
  aria-expanded={anchor !== undefined}
  title={value ? (chosen?.detail ?? chosen?.label) : placeholder}
  onclick={({ currentTarget }) => (anchor = anchor ? undefined : currentTarget)}
  {onkeydown}
>
  <span class="truncate" class:empty={!value}>{chosen?.label ?? (value || placeholder)}</span>
  <span class="grow truncate small soft">{chosen?.detail}</span>
  <ChevronDown size={14} color="var(--soft)" />
</button>
{#if anchor}
  <ChoiceList
    {anchor}
    {custom}
    {onpick}
    choices={clearable && value ? [{ value: '', label: placeholder }, ...choices] : choices}
    chosen={value ? [value] : []}
    onclose={() => (anchor = undefined)}
  />
{/if}

<style>
  button {
    padding-right: 6px;
  }
  .empty {
    color: var(--faint);
  }
</style>
