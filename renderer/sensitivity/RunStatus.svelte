<!-- @component A panel's progress with Stop, or the note that it was stopped. -->
<script lang="ts">
  import Square from '@lucide/svelte/icons/square';
  import { panelInfo } from '../../engine/contract/dashboard';
  import { describeUnfinished } from '../../projects/present/dashboard';
  import Button from '../controls/Button.svelte';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import type { PanelRun } from './panel-run.svelte';

  let { run }: { run: PanelRun } = $props();
  const progress = $derived(run.isOutdated ? undefined : run.panel?.progress);
  const { title } = $derived(panelInfo[run.id]);
</script>

{#if run.status === 'running' || run.status === 'queued'}
  <div class="row status">
    {#if run.status === 'running'}
      <div class="grow">
        <ProgressBar label="Computing {title}" fraction={progress && progress.done / progress.total} />
      </div>
      {#if progress}<span class="small soft numeric">{progress.done} of {progress.total}</span>{/if}
    {:else}
      <span class="small soft grow">Waiting for the other panels</span>
    {/if}
    <Button small icon={Square} aria-label="Stop {title}" onclick={() => run.stop()}>Stop</Button>
  </div>
{:else if progress && run.panel}
  <p class="small soft">{describeUnfinished(run.panel)}</p>
{/if}

<style>
  .status {
    --gap: 10px;
  }
</style>
