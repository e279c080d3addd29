<script lang="ts">
  import Table from '@lucide/svelte/icons/table';
  import type { Body } from '../../main/service/item-kinds';
  import { latexWarnings, tableToLatex } from '../../projects/present/formats/latex';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Empty from '../controls/Empty.svelte';
  import Notice from '../controls/Notice.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import TableMenu from '../controls/TableMenu.svelte';
  import Builder from '../exporting/Builder.svelte';
  import Captioned from '../exporting/Captioned.svelte';
  import { choicesOf } from '../exporting/lists';
  import Pending from '../exporting/Pending.svelte';
  import { projectVersion } from '../exporting/project-version.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import TableForm from './TableForm.svelte';

  let { item }: { item: ItemOf<'table'> } = $props();
  let view = $state<'page' | 'latex'>('page');

  const version = projectVersion(() => item.id);
  const preview = resource(
    () => ({ id: item.id, name: item.name, body: item.body, version: version.count }),
    service.tables.preview,
  );
  const table = $derived(preview.value?.table);
  const latex = $derived(table && view === 'latex' ? tableToLatex(table, item.body.latex) : '');

  const save = (body: Body<'table'>): Promise<void> => workspace.setBody(item, body, 'change to the table');
</script>

<ItemHeader {item}>
  <Segmented
    label="Preview as"
    value={view}
    choices={choicesOf({ page: 'Table', latex: 'LaTeX' })}
    onchange={(chosen) => (view = chosen)}
  />
  {#if table}<TableMenu
      {table}
      text="Export"
      options={item.body.latex}
      whole={() => service.tables.whole({ id: item.id })}
    />{/if}
</ItemHeader>

<Builder>
  {#snippet form()}<TableForm name={item.name} body={item.body} built={preview.value} onchange={save} />{/snippet}
  {#snippet above()}
    <Pending ids={preview.value?.pending ?? []} />
    {#if preview.error}<Notice tone="error">{preview.error.message}</Notice>{/if}
    {#each latexWarnings(latex) as warning (warning)}<Notice tone="warning">{warning}</Notice>{/each}
  {/snippet}
  {#if table && (table.columns.length < 2 || (item.body.describes && table.rows.length === 0))}
    <Empty icon={Table} title="The table is empty">
      {item.body.describes
        ? 'Choose its variables on the left.'
        : 'Add an analysis on the left. Each becomes a column.'}
    </Empty>
  {:else if view === 'latex'}
    <pre>{latex}</pre>
  {:else if table}
    <Captioned {table} />
  {/if}
</Builder>

<style>
  pre {
    margin: 0;
    overflow-x: auto;
    font: var(--small) / 1.6 var(--mono);
  }
</style>
