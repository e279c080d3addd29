<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { tableFormats } from '../../projects/present/formats/choices';
  import { tableToHtml } from '../../projects/present/formats/html';
  import { type LatexOptions, latexWarnings, tableToLatex } from '../../projects/present/formats/latex';
  import { tableToMarkdown, tableToText } from '../../projects/present/formats/text';
  import type { TableModel } from '../../projects/present/table';
  import { copy } from '../client/files';
  import { service } from '../client/service';
  import { deliverExport, warn } from '../exporting/actions';
  import { choicesOf } from '../exporting/lists';
  import Menu from './Menu.svelte';
  import type { MenuEntry } from './types';

  interface Props {
    table: TableModel;
    /** Makes it a full-size button for a screen's header. */
    text?: string;
    options?: LatexOptions;
    /** Gives the table to export, when the one on show may lack results. */
    whole?: () => Promise<TableModel>;
  }

  let { table, text, options, whole = async () => table }: Props = $props();

  async function copyLatex(): Promise<void> {
    const latex = tableToLatex(await whole(), options);
    await copy('the table as LaTeX', latex);
    warn(latexWarnings(latex));
  }

  const entries: MenuEntry[] = [
    { label: 'Copy as LaTeX', run: copyLatex },
    {
      label: 'Copy for Word',
      run: () => whole().then((one) => copy('the table for Word', tableToText(one), tableToHtml(one))),
    },
    { label: 'Copy as Markdown', run: async () => copy('the table as Markdown', tableToMarkdown(await whole())) },
    'separator',
    ...choicesOf(tableFormats).map(({ value: format, label }) => ({
      label: `Save as ${label}…`,
      run: async () => deliverExport(service.exporting.table({ table: await whole(), format, options })),
    })),
  ];
</script>

{#if text}
  <Menu icon={Download} {entries}>{text}</Menu>
{:else}
  <Menu small icon={Download} label="Export {table.title}" {entries} />
{/if}
