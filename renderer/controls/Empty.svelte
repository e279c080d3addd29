<!-- @component What a screen shows while it has nothing: why, and what to do. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon } from './types';

  let {
    icon: Glyph,
    title,
    children,
    actions,
  }: { icon?: Icon; title: string; children?: Snippet; actions?: Snippet } = $props();
</script>

<div class="empty stack">
  {#if Glyph}<Glyph size={28} color="var(--faint)" />{/if}
  <h2>{title}</h2>
  {#if children}<p class="soft">{@render children()}</p>{/if}
  {#if actions}<div class="row">{@render actions()}</div>{/if}
</div>

<style>
  .empty {
    --gap: 8px;
    align-items: center;
    max-width: 460px;
    margin: auto;
    padding: 72px 16px;
    text-align: center;
  }
  h2 {
    font-size: var(--large);
  }
  .row {
    margin-top: 6px;
  }
</style>
