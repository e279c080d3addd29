<!-- @component Analyses side by side: their estimates as one table, and what differs between them. -->
<script lang="ts">
  import Columns from '@lucide/svelte/icons/columns-3';
  import { listed } from '../../engine/contract/wording';
  import { comparisonTable } from '../../projects/present/comparison';
  import type { Entry } from '../../projects/present/layout';
  import { simpleTable, textCell } from '../../projects/present/table';
  import { describeSpec, differences } from '../analysis/spec';
  import { resource } from '../client/resource.svelte';
  import { on, service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import Field from '../controls/Field.svelte';
  import FigureView from '../controls/FigureView.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Notice from '../controls/Notice.svelte';
  import TableMenu from '../controls/TableMenu.svelte';
  import TableView from '../controls/TableView.svelte';
  import { newTable } from '../exporting/actions';
  import Header from '../shell/Header.svelte';
  import { notify } from '../shell/notices.svelte';
  import { workspace } from '../shell/workspace.svelte';
  import { comparisonFigures } from './figures';

  let { ids }: { ids: readonly string[] } = $props();
  let resultsSeen = $state(0);
  $effect(() => on('result', () => resultsSeen++));

  const analyses = $derived(
    ids.flatMap((id) => workspace.item('analysis', id) ?? []).filter(({ body }) => workspace.method(body.spec.method)),
  );
  const loaded = resource(
    () => ({ analyses, data: workspace.ofKind('data').map(({ body }) => body.table), resultsSeen }),
    (input) =>
      Promise.all(
        input.analyses.map(async ({ id, name, body: { spec } }): Promise<Entry> => {
          const outcome = await service.analyses.stored({ id });
          return {
            id,
            name,
            spec,
            method: workspace.method(spec.method)!,
            result: outcome?.stale ? undefined : outcome?.result,
          };
        }),
      ),
  );
  const entries = $derived(loaded.value ?? []);
  const unrun = $derived(entries.filter(({ result }) => !result));
  const table = $derived(entries.length > unrun.length ? comparisonTable(entries) : undefined);

  const differing = $derived(
    differences(
      analyses.map(({ body }) =>
        describeSpec(workspace.method(body.spec.method)!, body.spec).set('data', {
          label: 'Data',
          text: workspace.find(body.data)?.name ?? 'None',
        }),
      ),
    ),
  );
  const differenceTable = $derived(
    simpleTable(
      { id: 'differences', title: 'What differs' },
      ['', ...analyses.map(({ name }, place) => `(${place + 1}) ${name}`)],
      differing.map(({ label, texts }) => [label, ...texts].map((text) => textCell(text ?? '–'))),
    ),
  );

  async function runMissing(): Promise<void> {
    for (const { id, message } of await service.analyses.refresh({ ids: unrun.map((entry) => entry.id) })) {
      notify(`${workspace.find(id)?.name} could not run: ${message}`, { isError: true });
    }
  }
</script>

<Header title="Compare analyses">
  {#snippet actions()}
    {#if table}<Button onclick={() => newTable(entries.map(({ id }) => id))}>
        Open in the table builder
      </Button><TableMenu {table} text="Export table" />{/if}
  {/snippet}
</Header>

<div class="scroll">
  <div class="page stack" aria-busy={loaded.loading}>
    <Field label="Analyses, in the order of the columns">
      {#snippet children(id)}
        <MultiPicker
          {id}
          values={analyses.map((analysis) => analysis.id)}
          choices={workspace
            .ofKind('analysis')
            .map(({ id, name, folder }) => ({ value: id, label: name, detail: folder }))}
          onchange={(picked) => workspace.show('compare', { ids: picked }, picked)}
        />
      {/snippet}
    </Field>
    {#if loaded.error}<Notice tone="error">{loaded.error.message}</Notice>{/if}
    {#if unrun.length}
      <Notice tone="warning">
        <p>There is no current result for {listed(unrun.map(({ name }) => name))}.</p>
        {#snippet actions()}<Button onclick={runMissing}>Run now</Button>{/snippet}
      </Notice>
    {/if}
    {#if table}<TableView {table} pageSize={60} />{/if}
    {#if differing.length}
      <TableView table={differenceTable} pageSize={60} />
    {:else if analyses.length > 1}
      <p class="soft">These specifications do not differ.</p>
    {:else if analyses.length === 0}
      <Empty icon={Columns} title="Pick the analyses to compare">
        Or click them in the project tree, holding Ctrl.
      </Empty>
    {/if}
    {#each comparisonFigures(entries) as figure (figure.id)}<FigureView {figure} />{/each}
  </div>
</div>

<style>
  .page {
    --gap: 24px;
  }
</style>
