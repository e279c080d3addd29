<!-- @component The searchable list that Picker and MultiPicker open. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import { counted } from '../../engine/contract/wording';
  import Popover from './Popover.svelte';
  import type { Choice } from './types';

  interface Props {
    anchor: HTMLElement;
    choices: readonly Choice[];
    chosen: readonly string[];
    /** What is typed may be chosen, though it is not listed. */
    custom?: boolean;
    onpick: (value: string) => void;
    /** Offers to take every match at once. */
    onpickAll?: (values: string[]) => void;
    onclose: () => void;
  }

  let { anchor, choices, chosen, custom, onpick, onpickAll, onclose }: Props = $props();
  const MOST_SHOWN = 200;
  const id = $props.id();
  let query = $state('');

  const matches = $derived.by(() => {
    const wanted = query.trim().toLowerCase();
    if (!wanted) return choices;
    const rank = ({ label }: Choice): number =>
      +(label.toLowerCase() === wanted) + +label.toLowerCase().startsWith(wanted);
    const words = wanted.split(/\s+/);
    return choices
      .filter(({ label, detail = '' }) => words.every((word) => `${label} ${detail}`.toLowerCase().includes(word)))
      .sort((a, b) => rank(b) - rank(a));
  });
  const typed = $derived(query.trim());
  const shown = $derived([
    ...matches.slice(0, MOST_SHOWN),
    ...(custom && typed && !matches.some(({ label }) => label === typed)
      ? [{ value: typed, label: typed, detail: 'as typed' }]
      : []),
  ]);
  // svelte-ignore state_referenced_locally
  let active = $state(
    onpickAll
      ? 0
      : Math.max(
          0,
          shown.findIndex(({ value }) => chosen.includes(value)),
        ),
  );

  $effect(() => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }));

  function pick(value: string): void {
    if (query) [query, active] = ['', 0];
    onpick(value);
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
    if (step) active = Math.max(0, Math.min(shown.length - 1, active + step));
    else if (event.key !== 'Enter') return;
    else if (shown[active]) pick(shown[active].value);
    event.preventDefault();
  }
</script>

<Popover {anchor} {onclose}>
  <input
    class="input"
    role="combobox"
    aria-label="Search"
    aria-expanded="true"
    aria-controls={id}
    aria-activedescendant={shown[active] && `${id}-${active}`}
    placeholder={custom ? 'Search or type a value' : 'Search'}
    data-typing="true"
    bind:value={query}
    oninput={() => (active = 0)}
    {onkeydown}
  />
  <ul {id} role="listbox" aria-label="Choices" aria-multiselectable={onpickAll !== undefined} tabindex="-1">
    {#each shown as { value, label, detail }, place (place)}
      <!-- svelte-ignore a11y_click_events_have_key_events -->
      <li
        id="{id}-{place}"
        role="option"
        class="row"
        class:active={place === active}
        aria-selected={chosen.includes(value)}
        onpointermove={() => (active = place)}
        onmousedown={(event) => event.preventDefault()}
        onclick={() => pick(value)}
      >
        <Check size={14} />
        <span class="truncate">{label}</span>
        {#if detail}<span class="detail truncate small soft">{detail}</span>{/if}
      </li>
    {/each}
  </ul>
  {#if shown.length === 0}<p class="small soft">{query ? 'Nothing matches.' : 'There is nothing to choose.'}</p>{/if}
  {#if matches.length > MOST_SHOWN}
    <p class="small soft">{counted(matches.length - MOST_SHOWN, 'more', 'more')}: type to narrow the list.</p>
  {/if}
  {#if onpickAll && typed && matches.length > 1}
    <p class="small">
      <button type="button" class="link" onclick={() => onpickAll(matches.map(({ value }) => value))}>
        Add all {matches.length} matches
      </button>
    </p>
  {/if}
</Popover>

<style>
  input {
    flex: none;
    margin-bottom: 4px;
  }
  ul {
    max-height: 270px;
    overflow: auto;
  }
  li {
    height: 27px;
    padding: 0 8px 0 5px;
    border-radius: 5px;
    cursor: pointer;
  }
  li :global(svg) {
    color: var(--accent);
  }
  li[aria-selected='false'] :global(svg) {
    visibility: hidden;
  }
  .active {
    background: var(--accent-wash);
  }
  .detail {
    flex-shrink: 100;
  }
  p {
    padding: 4px 8px;
  }
</style>
