<!-- @component The cells of a data set, under whatever needs attention. -->
<script lang="ts">
  import { counted, quoted } from '../../engine/contract/wording';
  import type { ColumnView } from '../../projects/import/view';
  import { formatCount } from '../../projects/present/numbers';
  import Button from '../controls/Button.svelte';
  import Notice from '../controls/Notice.svelte';
  import NumberInput from '../controls/NumberInput.svelte';
  import Picker from '../controls/Picker.svelte';
  import type { ItemOf } from '../shell/workspace.svelte';
  import { columnMenu, ROLE_TAGS } from './column-menu';
  import { Blocks } from './grid/blocks.svelte';
  import Grid from './grid/Grid.svelte';
  import { changeSettings } from './source';
  import { choicesOf, newStep, type Outline, type StartStep } from './steps/kinds';
  import { strayMessage, withoutFlags } from './words';

  let { item, outline, onstep }: { item: ItemOf<'data'>; outline: Outline; onstep: StartStep } = $props();
  let grid: Grid | undefined = $state();
  let chosen = $state<{ row: number; column: number }>();
  const { roles } = $derived(item.body);
  const { columns, rows, wide } = $derived(outline);
  const blocks = $derived(new Blocks(outline.table, rows));
  const tags = $derived(
    new Map(
      Object.entries(ROLE_TAGS)
        .reverse()
        .map(([role, tag]) => [String(roles[role] ?? ''), tag]),
    ),
  );
  const strayed = $derived(columns.filter(({ name, stray }) => stray && name !== roles.cohort));
  const doubt = $derived(columns.find((column) => column.doubt)?.doubt);
  const column = $derived(chosen && chosen.row < rows ? columns[chosen.column] : undefined);
  const content = $derived(chosen && blocks.cell(chosen.row, chosen.column));

  const recodeStray = ({ name, stray }: ColumnView): void =>
    onstep({ kind: 'recode', column: name, rules: [{ from: stray!.text, to: '' }] });
</script>

{#if doubt || strayed.length || (wide.length > 2 && !roles.time)}
  <div class="notices stack">
    {#if wide.length > 2 && !roles.time}
      <Notice>
        This table has a column for each period, {quoted(wide[0])} to {quoted(wide[wide.length - 1])}. Analyses need a
        row for each.
        {#snippet actions()}<Button small onclick={() => onstep(newStep('reshape', roles))}>
            Reshape to long…
          </Button>{/snippet}
      </Notice>
    {/if}
    {#if doubt}
      <Notice tone="warning">
        {withoutFlags(doubt)}
        {#snippet actions()}<Button small onclick={() => changeSettings(item)}>Import settings…</Button>{/snippet}
      </Notice>
    {/if}
    {#each strayed.slice(0, 1) as first (first.name)}
      <Notice tone="warning">
        {strayMessage(first)} An analysis that needs it is refused.
        {#if strayed.length > 1}There are stray words in {counted(strayed.length - 1, 'other column')} too.{/if}
        {#snippet actions()}
          <Button small onclick={() => grid?.choose(first.stray!.row, columns.indexOf(first))}>Show it</Button>
          <Button small onclick={() => recodeStray(first)}>Recode it…</Button>
        {/snippet}
      </Notice>
    {/each}
  </div>
{/if}
<Grid
  bind:this={grid}
  bind:chosen
  label="Data"
  {rows}
  {columns}
  {tags}
  cell={blocks.cell}
  onview={blocks.show}
  menu={(shown) => columnMenu(item, shown, onstep)}
/>
<div class="status row small">
  <p class="grow truncate numeric" role="status">
    {#if chosen && column}
      <span class="soft">{column.label ?? column.name}, row {formatCount(chosen.row + 1)}:</span>
      {content === null ? 'missing' : (content?.exact ?? content?.text)}
    {:else}
      <span class="soft">Click a cell for its exact value, or a heading for what you can do with the column.</span>
    {/if}
  </p>
  <div class="column">
    <Picker
      label="Go to column"
      placeholder="Go to column"
      value={undefined}
      choices={choicesOf(outline)}
      onchange={(name) =>
        grid?.choose(
          chosen?.row ?? 0,
          columns.findIndex((other) => other.name === name),
        )}
    />
  </div>
  <div class="line">
    <NumberInput
      label="Go to row"
      placeholder="Go to row"
      integer
      value={undefined}
      onchange={(row) => row && grid?.choose(row - 1, chosen?.column ?? 0)}
    />
  </div>
</div>

<style>
  .notices {
    --gap: 8px;
    padding: 10px 12px;
    border-bottom: 1px solid var(--line);
  }
  .status {
    --control: 24px;
    padding: 5px 12px;
    border-top: 1px solid var(--line);
    background: var(--panel);
  }
  .column {
    width: 130px;
  }
  .line {
    width: 96px;
  }
</style>
