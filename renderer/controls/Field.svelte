<!-- @component A label, its control and its help, which opens in place. The control takes the id that `children` is given. -->
<script lang="ts">
  import Info from '@lucide/svelte/icons/info';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    help?: string;
    /** The control comes before the label, as a checkbox does. */
    inline?: boolean;
    /** Marks a value that is needed and still missing. */
    missing?: boolean;
    /** Given when the value differs from its default. */
    onreset?: () => void;
    children: Snippet<[id: string]>;
  }

  let { label, help, inline, missing, onreset, children }: Props = $props();
  const id = $props.id();
  let explained = $state(false);
</script>

<div class="field">
  <div class="top" class:inline>
    {#if inline}{@render children(id)}{/if}
    <label for={id}>{label}</label>
    {#if help}
      <button
        type="button"
        class="info"
        aria-label="Explain"
        title={help}
        aria-expanded={explained}
        onclick={() => (explained = !explained)}
      >
        <Info size={13} />
      </button>
    {/if}
    {#if missing}<span class="end">needed</span>{/if}
    {#if onreset}
      <button type="button" class="end" aria-label="Back to the default" title="Back to the default" onclick={onreset}>
        <RotateCcw size={12} />
      </button>
    {/if}
  </div>
  {#if !inline}{@render children(id)}{/if}
  {#if explained}<p class="small soft">{help}</p>{/if}
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    gap: 3px;
    min-width: 0;
  }
  .top {
    display: flex;
    align-items: center;
    gap: 3px;
    font-size: var(--small);
    font-weight: 500;
  }
  .inline {
    font-size: var(--text);
    font-weight: 400;
  }
  .inline label {
    margin-left: 4px;
  }
  button {
    display: grid;
    flex: none;
    place-items: center;
    width: 18px;
    height: 18px;
    border-radius: 4px;
  }
  .info {
    color: var(--faint);
    opacity: 0;
  }
  .field:hover > .top .info,
  .field:focus-within > .top .info,
  .info[aria-expanded='true'] {
    opacity: 1;
  }
  .end {
    margin-left: auto;
    color: var(--accent);
    font-size: 11px;
  }
</style>
