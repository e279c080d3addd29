<!-- @component One entry of a list or map, with the button that removes it. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Button from '../controls/Button.svelte';

  let { label, onremove, children }: { label: string; onremove: () => void; children: Snippet } = $props();
</script>

<div class="entry">
  <div class="grow">{@render children()}</div>
  <Button icon={X} label="Remove {label}" onclick={onremove} />
</div>

<style>
  .entry {
    display: flex;
    gap: 2px;
  }
</style>
