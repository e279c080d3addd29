<!-- @component A form on the left, and on the right a sheet that shows what it makes. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import SplitPane from '../controls/SplitPane.svelte';

  let { form, above, children }: { form: Snippet; above?: Snippet; children: Snippet } = $props();
</script>

<SplitPane name="builder" width={340}>
  {#snippet side()}
    <section class="form scroll stack" aria-label="Settings">{@render form()}</section>
  {/snippet}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <section class="desk scroll" aria-label="Preview" tabindex="0">
    <div class="page stack">
      {@render above?.()}
      <div class="sheet">{@render children()}</div>
    </div>
  </section>
</SplitPane>

<style>
  .form {
    padding: 14px 14px 40px;
    background: var(--panel);
  }
  .form > :global(*) {
    flex: none;
  }
  .desk {
    background: var(--sidebar);
  }
  .page {
    max-width: 860px;
    padding-top: 16px;
  }
  .sheet {
    padding: 32px 40px 40px;
    border: 1px solid var(--line);
    border-radius: 4px;
    background: var(--paper);
  }
</style>
