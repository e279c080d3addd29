<script lang="ts">
  import Empty from '../controls/Empty.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import Analysis from './Analysis.svelte';

  let { item }: { item: ItemOf<'analysis'> } = $props();
  const method = $derived(workspace.method(item.body.spec.method));
</script>

{#if method}
  <Analysis {item} {method} />
{:else}
  <ItemHeader {item} />
  <Empty title="This release has no method “{item.body.spec.method}”">
    The analysis is kept as it is. Update Paneldesk to open it.
  </Empty>
{/if}
