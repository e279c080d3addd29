<!-- @component An open menu. For a button that opens one, use Menu. -->
<script lang="ts">
  import { flushSync } from 'svelte';
  import { moveFocus } from './focus';
  import Popover from './Popover.svelte';
  import type { MenuEntry } from './types';

  interface Props {
    anchor: HTMLElement | DOMRect;
    entries: readonly MenuEntry[];
    onclose: () => void;
  }

  let { anchor, entries, onclose }: Props = $props();

  /** Focus goes back first, so that the action may move it. */
  function choose(run: () => unknown): void {
    flushSync(onclose);
    void run();
  }
</script>

<Popover {anchor} {onclose}>
  <div role="menu" tabindex="-1" onkeydown={(event) => moveFocus(event, '[role=menuitem]:enabled')}>
    {#each entries as entry, place (place)}
      {#if entry === 'separator'}
        <hr />
      {:else if 'heading' in entry}
        <div class="eyebrow" role="presentation">{entry.heading}</div>
      {:else}
        <button class="row" role="menuitem" tabindex="-1" disabled={entry.disabled} onclick={() => choose(entry.run)}>
          {#if entry.icon}<entry.icon size={15} color="var(--soft)" />{/if}
          <span class="grow truncate">{entry.label}</span>
          {#if entry.hint}<span class="hint small soft">{entry.hint}</span>{/if}
        </button>
      {/if}
    {/each}
  </div>
</Popover>

<style>
  button {
    --gap: 8px;
    width: 100%;
    min-width: 170px;
    height: 27px;
    padding: 0 10px 0 8px;
    border-radius: 5px;
    outline: 0;
  }
  button:hover:enabled,
  button:focus-visible {
    background: var(--accent-wash);
  }
  button:disabled {
    opacity: 0.45;
  }
  hr {
    margin: 4px -4px;
    border: 0;
    border-top: 1px solid var(--line);
  }
  .eyebrow {
    padding: 5px 8px 2px;
  }
  .hint {
    margin-left: 16px;
  }
</style>
