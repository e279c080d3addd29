<script lang="ts">
  import Grid from '@lucide/svelte/icons/grid-3x3';
  import Play from '@lucide/svelte/icons/play';
  import Server from '@lucide/svelte/icons/server';
  import Square from '@lucide/svelte/icons/square';
  import { gridSize } from '../../engine/contract/grid';
  import { counted } from '../../engine/contract/wording';
  import { resource } from '../client/resource.svelte';
  import { isCancelled, on, service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import { commitTyping } from '../controls/focus';
  import Notice from '../controls/Notice.svelte';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import SplitPane from '../controls/SplitPane.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import GridForm from './GridForm.svelte';
  import GridResults from './GridResults.svelte';
  import JobArrayDialog from './JobArrayDialog.svelte';

  let { item }: { item: ItemOf<'grid'> } = $props();
  let arrivals = $state(0);
  let showsCluster = $state(false);

  const { id, body } = $derived(item);
  const method = $derived(workspace.method(body.base.method));
  const size = $derived(gridSize(body));
  const isRunning = $derived(workspace.jobs.some((job) => job.item === id));
  const signature = $derived(JSON.stringify([body.base, body.vary, workspace.item('data', body.data)?.body.table]));
  const loaded = resource(
    () => ({ signature, term: body.term, arrivals }),
    async (input) => ({ signature: input.signature, view: await service.grids.view({ id, streaming: isRunning }) }),
  );
  // Cells are numbered by the choices, so those of other choices must never be drawn under these.
  const view = $derived(loaded.value?.signature === signature ? loaded.value.view : undefined);
  const left = $derived(view?.cells.filter((cell) => cell === null).length ?? size);

  async function work(job: Promise<unknown>): Promise<void> {
    await job
      .catch((error: unknown) => (isCancelled(error) ? undefined : Promise.reject(error)))
      .finally(() => arrivals++);
  }

  function run(): Promise<void> {
    commitTyping();
    return work(service.grids.run({ id }));
  }

  // One refresh at a time, so that a large curve keeps up with the stream.
  let isBehind = $state(false);
  $effect(() => on('cells', (event) => event.item === id && (isBehind = true)));
  $effect(() => {
    if (isBehind && !loaded.loading) [isBehind, arrivals] = [false, arrivals + 1];
  });
  $effect(() => on('command', (name) => name === 'run' && run()));
</script>

<ItemHeader {item} subtitle={counted(size, 'specification')}>
  <Button quiet icon={Server} onclick={() => (showsCluster = true)}>Run on a cluster…</Button>
  {#if isRunning}
    <Button icon={Square} onclick={() => service.session.cancelItemJobs({ item: id })}>Stop</Button>
  {:else}
    <Button primary icon={Play} disabled={left === 0 || loaded.error !== undefined} onclick={run}>
      {left === 0 ? (size > 1 ? 'All run' : 'Run') : `Run ${counted(left, 'specification')}`}
    </Button>
  {/if}
</ItemHeader>

{#if method}
  <SplitPane name="form">
    {#snippet side()}<GridForm {item} {method} />{/snippet}
    <section class="scroll" aria-label="Curve" aria-busy={isRunning || loaded.loading}>
      <div class="page stack">
        {#if loaded.error}<Notice tone="error">{loaded.error.message}</Notice>{/if}
        {#if left > 0 && (isRunning || left < size)}
          <div class="row small soft">
            <span class="numeric">
              {(size - left).toLocaleString('en')} of {counted(size, 'specification')} done{isRunning
                ? ''
                : '; Run does the rest'}.
            </span>
            <div class="grow"><ProgressBar label="Specifications done" fraction={1 - left / size} /></div>
          </div>
        {/if}
        {#if view && left < size && size > 1}
          {#key signature}<GridResults
              {item}
              {view}
              {isRunning}
              ontest={(draws) => work(service.grids.jointTest({ id, draws }))}
            />{/key}
        {:else if view && !isRunning}
          <Empty icon={Grid} title={size > 1 ? `${counted(size, 'specification')} to run` : 'Tick the choices to vary'}>
            Every combination runs, and the curve fills in as they finish. Finished ones are kept, so you can stop and
            go on later.
          </Empty>
        {/if}
      </div>
    </section>
  </SplitPane>
{:else}
  <Empty icon={Grid} title="This release does not have the method of this grid">The grid is kept as it is.</Empty>
{/if}

{#if showsCluster}
  <JobArrayDialog piece="specification" {id} onclose={() => (showsCluster = false)} />
{/if}

<style>
  .page {
    --gap: 24px;
  }
</style>
