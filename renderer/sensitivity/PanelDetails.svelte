<!-- @component What follows a panel's main figures: cautions, tables and how it was computed. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Panel } from '../../engine/contract/dashboard';
  import { counted } from '../../engine/contract/wording';
  import { distinctCitations } from '../../projects/present/citations';
  import { panelTables } from '../../projects/present/dashboard';
  import Disclosure from '../controls/Disclosure.svelte';
  import Notice from '../controls/Notice.svelte';
  import TableView from '../controls/TableView.svelte';
  import Citations from '../help/Citations.svelte';

  let { panel, children }: { panel: Panel; children?: Snippet } = $props();
  const tables = $derived(panelTables(panel));
</script>

{#if panel.warnings.length}
  <Notice tone="warning">
    <ul aria-label="Cautions">
      {#each panel.warnings as warning, place (place)}<li>{warning}</li>{/each}
    </ul>
  </Notice>
{/if}
{#each tables.filter(({ secondary }) => !secondary) as table (table.id)}<TableView {table} />{/each}
{@render children?.()}
<div>
  {#each tables.filter(({ secondary }) => secondary) as table (table.id)}
    <Disclosure title={table.title} summary={counted(table.rows.length, 'row')}>
      <TableView {table} untitled />
    </Disclosure>
  {/each}
  <Disclosure title="How this was computed" open>
    <ul class="notes soft">
      {#each panel.notes as note, place (place)}<li>{note}</li>{/each}
    </ul>
  </Disclosure>
  {#if panel.citations?.length}
    <Disclosure title="Cite"><Citations citations={distinctCitations(panel.citations)} /></Disclosure>
  {/if}
</div>

<style>
  li + li {
    margin-top: 5px;
  }
  .notes {
    padding-left: 17px;
    list-style: disc;
  }
</style>
