<!-- @component Runs the quick analyses that a preview lacks, and offers to run the slow ones. -->
<script lang="ts">
  import { listed, quoted } from '../../engine/contract/wording';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Notice from '../controls/Notice.svelte';
  import { workspace } from '../shell/workspace.svelte';

  let { ids }: { ids: readonly string[] } = $props();
  let asked = $state(false);

  const pending = $derived(ids.flatMap((id) => workspace.item('analysis', id) ?? []));
  const slow = $derived(asked ? [] : pending.filter(({ body }) => workspace.method(body.spec.method)?.slow));
  const running = resource(
    () => pending.filter((item) => !slow.includes(item)).map(({ id, body }) => ({ id, body })),
    (quick) => service.analyses.refresh({ ids: quick.map(({ id }) => id) }),
  );
</script>

{#if slow.length}
  <Notice tone="warning">
    There is no current result for {listed(slow.map(({ name }) => quoted(name)))}.
    {#snippet actions()}<Button small onclick={() => (asked = true)}>Run</Button>{/snippet}
  </Notice>
{/if}
{#each (running.value ?? []).filter(({ id }) => ids.includes(id)) as { id, message } (id)}
  <Notice tone="error" title="{workspace.find(id)?.name} cannot run">
    {message}
    {#snippet actions()}<Button small onclick={() => workspace.open(id)}>Open it</Button>{/snippet}
  </Notice>
{/each}
