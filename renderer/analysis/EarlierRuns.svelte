<script lang="ts">
  import type { MethodInfo } from '../../engine/contract/method';
  import type { Run } from '../../projects/store/results';
  import { capitalised } from '../../projects/present/words';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import type { ItemOf } from '../shell/workspace.svelte';
  import { describeRun, describeSpec, differences, type EditSpec } from './spec';

  let {
    item,
    method,
    edit,
    onclose,
  }: { item: ItemOf<'analysis'>; method: MethodInfo; edit: EditSpec; onclose: () => void } = $props();
  const runs = resource(() => ({ id: item.id }), service.analyses.history);

  const departures = ({ spec }: Run): string[] =>
    differences([describeSpec(method, spec), describeSpec(method, item.body.spec)]).map(
      ({ label, texts }) => `${label}: ${texts[0]}`,
    );

  function restore({ spec }: Run): void {
    edit(spec, 'specification');
    onclose();
  }
</script>

<Dialog title="Earlier runs of {item.name}" width={720} {onclose}>
  <ul>
    {#each runs.value ?? [] as run (run.key)}
      {@const changes = departures(run)}
      <li class="row">
        <div class="grow">
          <p>{run.headline}</p>
          <p class="changes small">{changes.join(' · ') || 'The form as it stands'}</p>
          <p class="small soft">{capitalised(describeRun(run))}</p>
        </div>
        {#if changes.length}<Button small onclick={() => restore(run)}>Restore</Button>{/if}
      </li>
    {:else}
      <li class="soft">{runs.error?.message ?? (runs.loading ? '' : 'It has not run yet.')}</li>
    {/each}
  </ul>
</Dialog>

<style>
  li.row {
    --gap: 16px;
    padding: 10px 0;
    border-top: 1px solid var(--line);
  }
  .changes {
    color: var(--accent);
  }
</style>
