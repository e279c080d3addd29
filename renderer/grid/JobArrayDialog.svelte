<!-- @component Sends work to a Slurm cluster and takes its results back. -->
<script lang="ts">
  import { counted, listed } from '../../engine/contract/wording';
  import type { Merged } from '../../main/service/job-arrays';
  import { deliver, grantFile } from '../client/files';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import Notice from '../controls/Notice.svelte';
  import NumberInput from '../controls/NumberInput.svelte';

  interface Props {
    /** What one piece of the work is called: "specification". */
    piece: string;
    /** A grid, or the dashboard whose calibration is meant. */
    id: string;
    onclose: () => void;
  }

  let { piece, id, onclose }: Props = $props();
  let shards = $state(8);
  let merged = $state.raw<Merged>();
  let problem = $state<string>();
  let chooser = $state<HTMLInputElement>();

  async function mergeChosen(): Promise<void> {
    const granted = await Promise.all([...(chooser!.files ?? [])].map(grantFile));
    chooser!.value = '';
    [merged, problem] = [undefined, undefined];
    if (granted.length === 0) return;
    await service.jobArrays.merge({ id, handles: granted.map(({ handle }) => handle) }).then(
      (outcome) => (merged = outcome),
      (error: Error) => (problem = error.message),
    );
  }
</script>

<Dialog title="Run on a cluster" width={460} {onclose}>
  <p>The job folder holds the data, the program and a Slurm script. The cluster needs only Node 20 or later.</p>
  <div class="row save">
    <div class="grow">
      <Field label="Tasks in the job array">
        {#snippet children(id)}<NumberInput
            {id}
            integer
            min={1}
            max={1000}
            value={shards}
            onchange={(value) => (shards = value ?? 8)}
          />{/snippet}
      </Field>
    </div>
    <Button primary onclick={() => deliver(service.jobArrays.save({ id, shards }))}>Save the job folder</Button>
  </div>
  <p>Afterwards, choose the files in its <code>shards</code> folder. Merging one twice does no harm.</p>
  <div><Button onclick={() => chooser!.click()}>Merge shards…</Button></div>
  <input bind:this={chooser} hidden multiple type="file" accept=".json" onchange={mergeChosen} />
  {#if problem}<Notice tone="error">{problem}</Notice>{/if}
  {#if merged}
    <Notice tone={merged.missing.length ? 'warning' : 'info'}>
      Added {counted(merged.added, piece)}.
      {merged.missing.length
        ? `Still missing: shard ${listed(merged.missing.map(String), 30)}.`
        : 'No shard is missing.'}
    </Notice>
  {/if}
</Dialog>

<style>
  .save {
    align-items: flex-end;
  }
</style>
