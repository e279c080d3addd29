<!-- @component Any TableModel, aligned on the decimal point, with its export menu. A long one is paged. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { formatCount, typeset } from '../../projects/present/numbers';
  import {
    decimalParts,
    decimalWidths,
    isAligned,
    placeHeadings,
    shownText,
    type TableCell,
    type TableModel,
  } from '../../projects/present/table';
  import Button from './Button.svelte';
  import TableMenu from './TableMenu.svelte';

  interface Props {
    table: TableModel;
    /** For a table under a heading that names it already. */
    untitled?: boolean;
    /** As on a page of a paper: no export menu. */
    bare?: boolean;
    pageSize?: number;
  }

  let { table, untitled, bare, pageSize = 20 }: Props = $props();
  let wanted = $state(0);

  const total = $derived(table.rows.length);
  // A last page of a few rows is not worth turning to.
  const size = $derived(total <= 1.5 * pageSize ? Math.max(1, total) : pageSize);
  const start = $derived(Math.max(0, Math.min(wanted, Math.ceil(total / size) - 1)) * size);
  const rows = $derived(table.rows.slice(start, start + size));
  const widths = $derived(decimalWidths({ ...table, rows }));
</script>

<!-- Each side of the point is as wide as the column's widest, which sits unseen in the same place. -->
{#snippet content(cell: TableCell, column: number)}
  {#if isAligned(cell)}
    {@const [whole, fraction] = decimalParts(cell.text)}
    {@const widest = widths[column]}
    <span class="whole" data-widest={typeset(widest.whole)}>{typeset(whole)}</span><span
      class="fraction"
      data-widest={typeset(widest.fraction) + widest.stars}
    >
      {typeset(fraction)}{cell.stars}
    </span>
  {:else}
    {shownText(cell)}{cell.stars}
  {/if}
{/snippet}

<section>
  <div class="top row" class:untitled>
    {#if !untitled}<h3 class="grow">{table.title}</h3>{/if}
    {#if total > size}
      <span class="small soft numeric">{start + 1}–{start + rows.length} of {formatCount(total)}</span>
      <Button
        small
        icon={ChevronLeft}
        label="Previous rows"
        disabled={start === 0}
        onclick={() => (wanted = start / size - 1)}
      />
      <Button
        small
        icon={ChevronRight}
        label="Next rows"
        disabled={start + size >= total}
        onclick={() => (wanted = start / size + 1)}
      />
    {/if}
    {#if !bare}<TableMenu {table} />{/if}
  </div>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="frame" tabindex="0" role="group" aria-label="{table.title}, scrollable">
    <table aria-label={table.title} class:narrow={table.columns.length <= 3 && !bare}>
      <thead>
        {#each table.header as headings, line (line)}
          <tr>
            {#each placeHeadings(headings) as { text, span, start: column } (column)}
              <svelte:element
                this={text ? 'th' : 'td'}
                colspan={span}
                class={table.columns[column]}
                class:spans={span > 1 && text}
              >
                {text}
              </svelte:element>
            {/each}
          </tr>
        {/each}
      </thead>
      <tbody>
        {#each rows as { kind, ruleAbove, cells }, line (line)}
          <tr class={kind} class:ruled={ruleAbove}>
            {#each cells as cell, column (column)}
              <td
                class={table.columns[column]}
                class:numeric={cell.numeric}
                class:wordy={!cell.numeric && cell.text.length > 28}
                colspan={kind === 'panel' ? table.columns.length : undefined}
                title={cell.value?.toString()}
              >
                {@render content(cell, column)}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  {#if table.notes.length}<p class="small soft">{table.notes.join(' ')}</p>{/if}
</section>

<style>
  section {
    position: relative;
    min-width: 0;
  }
  .top {
    margin-bottom: 4px;
  }
  .untitled {
    position: absolute;
    top: -31px;
    right: 0;
  }
  .frame {
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-block: 1px solid var(--line-strong);
    border-collapse: collapse;
    font-size: 12.5px;
    white-space: nowrap;
  }
  .narrow {
    width: auto;
    min-width: min(100%, 480px);
  }
  table :global(:is(th, td)) {
    padding: 3px 7px;
    vertical-align: top;
  }
  thead {
    border-bottom: 1px solid var(--line-strong);
  }
  thead :global(th) {
    color: var(--soft);
    font-size: var(--small);
    font-weight: 500;
    vertical-align: bottom;
    white-space: normal;
  }
  table :global(.left) {
    text-align: left;
  }
  table :global(.decimal) {
    text-align: center;
  }
  thead :global(.spans) {
    background: linear-gradient(var(--line-strong), var(--line-strong)) bottom / calc(100% - 14px) 1px no-repeat;
  }
  tbody tr:hover {
    background: var(--hover);
  }
  .wordy {
    min-width: 180px;
    overflow-wrap: anywhere;
    white-space: normal;
  }
  .ruled {
    border-top: 1px solid var(--line);
  }
  .panel {
    font-weight: 600;
  }
  tbody .beneath td {
    padding-top: 0;
    color: var(--soft);
  }
  .whole,
  .fraction {
    display: inline-block;
    vertical-align: top;
    text-align: left;
  }
  .whole {
    text-align: right;
  }
  [data-widest]::after {
    display: block;
    height: 0;
    overflow: hidden;
    visibility: hidden;
    content: attr(data-widest);
  }
  p {
    margin-top: 6px;
  }
</style>
