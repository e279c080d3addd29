<!-- @component A section that folds. Its content is made only while it is open. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** A few words on what is inside. */
    summary?: string;
    open?: boolean;
    children: Snippet;
  }

  let { title, summary, open = $bindable(false), children }: Props = $props();
</script>

<section>
  <button type="button" class="row" class:open aria-expanded={open} onclick={() => (open = !open)}>
    <ChevronRight size={14} />
    <span class="title truncate">{title}</span>
    {#if summary}<span class="small soft">{summary}</span>{/if}
  </button>
  {#if open}<div class="stack">{@render children()}</div>{/if}
</section>

<style>
  section {
    min-width: 0;
    border-top: 1px solid var(--line);
  }
  button {
    width: 100%;
    height: 36px;
    white-space: nowrap;
  }
  button :global(svg) {
    margin-left: -3px;
    color: var(--soft);
    transition: rotate 0.1s;
  }
  .open :global(svg) {
    rotate: 90deg;
  }
  .title {
    font-weight: 600;
  }
  div {
    padding: 2px 0 16px;
  }
</style>
