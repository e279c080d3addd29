<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { tableToLatex } from '../../projects/present/formats/latex';
  import type { TableModel } from '../../projects/present/table';
  import { copy, saveFile } from '../client/files';
  import Menu from './Menu.svelte';

  /** With `text`, it is a full-size button for a screen's header. */
  let { table, text }: { table: TableModel; text?: string } = $props();

  const entries = [
    { label: 'Copy as LaTeX', run: () => copy('the table as LaTeX', tableToLatex(table)) },
    { label: 'Save as LaTeX…', run: () => saveFile(`${table.id}.tex`, tableToLatex(table)) },
  ];
</script>

{#if text}
  <Menu icon={Download} {entries}>{text}</Menu>
{:else}
  <Menu small icon={Download} label="Export {table.title}" {entries} />
{/if}
