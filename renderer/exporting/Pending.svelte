<!-- @component Runs the quick analyses and sensitivity tables that a preview lacks, and offers to run the slow ones. -->
<script lang="ts">
  import { listed, quoted } from '../../engine/contract/wording';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Notice from '../controls/Notice.svelte';
  import { workspace } from '../shell/workspace.svelte';

  let { ids }: { ids: readonly string[] } = $props();
  let asked = $state(0);

  function isSlow(id: string): boolean {
    const columns = workspace.item('table', id)?.body.layout.panels.flatMap((panel) => panel.columns);
    if (columns) return columns.some(({ analysis }) => isSlow(analysis));
    return Boolean(workspace.method(workspace.item('analysis', id)?.body.spec.method ?? '')?.slow);
  }

  const pending = $derived(ids.flatMap((id) => workspace.find(id) ?? []));
  const slow = $derived(asked ? [] : pending.filter(({ id }) => isSlow(id)));
  const running = resource(
    () => ({ asked, quick: pending.filter((item) => !slow.includes(item)).map(({ id, body }) => ({ id, body })) }),
    ({ quick }) => service.analyses.refresh({ ids: quick.map(({ id }) => id) }),
  );
  /** A run that was cancelled waits to be asked for again. */
  const waiting = $derived(running.error && !running.loading ? pending : slow);
</script>

{#if waiting.length}
  <Notice tone="warning">
    There is no current result for {listed(waiting.map(({ name }) => quoted(name)))}.
    {#snippet actions()}<Button small onclick={() => asked++}>Run</Button>{/snippet}
  </Notice>
{:else if running.loading && pending.length}
  <p class="small soft" role="status">Computing {listed(pending.map(({ name }) => quoted(name)))}…</p>
{/if}
{#each (running.value ?? []).filter(({ id }) => ids.includes(id)) as { id, message } (id)}
  <Notice tone="error" title="{workspace.find(id)?.name} cannot run">
    {message}
    {#snippet actions()}<Button small onclick={() => workspace.open(id)}>Open it</Button>{/snippet}
  </Notice>
{/each}
