<!-- @component One entry of an editable list: a line that names it, with its buttons, over its fields. -->
<script lang="ts">
  import type { ComponentProps, Snippet } from 'svelte';
  import Reorder from './Reorder.svelte';

  let { tag, children, ...order }: ComponentProps<typeof Reorder> & { tag?: string; children?: Snippet } = $props();
</script>

<li class="stack">
  <div class="row">
    {#if tag}<span class="soft small numeric">{tag}</span>{/if}
    <span class="name grow truncate" title={order.name}>{order.name}</span>
    <Reorder {...order} />
  </div>
  {@render children?.()}
</li>

<style>
  li {
    --gap: 6px;
    padding: 4px 8px 8px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--paper);
  }
  .row {
    margin-right: -4px;
    white-space: nowrap;
  }
  .name {
    font-weight: 500;
  }
</style>
