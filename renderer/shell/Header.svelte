<!-- @component The bar at the top of every screen. An item's screen uses ItemHeader. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  let { title, children, actions }: { title?: string; children?: Snippet; actions?: Snippet } = $props();
</script>

<header class="row">
  <div class="row grow">
    {#if title}<h1 class="truncate">{title}</h1>{/if}
    {@render children?.()}
  </div>
  {@render actions?.()}
</header>

<style>
  header {
    flex: none;
    height: 46px;
    padding: 0 12px 0 16px;
    border-bottom: 1px solid var(--line);
  }
  h1 {
    flex: none;
    max-width: 100%;
    margin-right: 6px;
    font-size: var(--large);
  }
</style>
