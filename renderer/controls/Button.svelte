<!-- @component With an icon and no text, `label` is the tooltip and the accessible name. -->
<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import type { Icon } from './types';

  interface Props extends HTMLButtonAttributes {
    icon?: Icon;
    /** An icon after the text. */
    after?: Icon;
    label?: string;
    primary?: boolean;
    /** No border until it is hovered. */
    quiet?: boolean;
    small?: boolean;
  }

  let { icon: Glyph, after: After, label, primary, quiet, small, children, ...rest }: Props = $props();
</script>

<button
  type="button"
  class={['button', { primary, small, quiet: quiet ?? !children, square: !children }]}
  aria-label={label?.trim()}
  title={label}
  {...rest}
>
  {#if Glyph}<Glyph size={small ? 14 : 15} />{/if}
  {#if children}<span class="truncate">{@render children()}</span>{/if}
  {#if After}<After size={13} />{/if}
</button>

<style>
  button {
    --height: var(--control);
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    max-width: 100%;
    height: var(--height);
    padding: 0 10px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    background: var(--raised);
    color: var(--ink);
    font-weight: 500;
  }
  button:hover:enabled {
    background-image: linear-gradient(var(--hover), var(--hover));
  }
  button:disabled {
    opacity: 0.45;
  }
  .small {
    --height: 22px;
    gap: 4px;
    padding: 0 7px;
  }
  .quiet {
    border-color: transparent;
    background: none;
    color: var(--soft);
  }
  .quiet:hover:enabled {
    color: var(--ink);
  }
  .square {
    width: var(--height);
    padding: 0;
  }
  .primary {
    border-color: transparent;
    background: var(--accent);
    color: var(--on-accent);
    outline-offset: 2px;
  }
  .primary:hover:enabled {
    background: var(--accent-hover);
  }
</style>
