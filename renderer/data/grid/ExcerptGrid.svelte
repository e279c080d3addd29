<!-- @component The first rows of a table that is not stored yet. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import type { ColumnView, Excerpt } from '../../../projects/import/view';
  import type { MenuEntry } from '../../controls/types';
  import Grid from './Grid.svelte';

  interface Props {
    excerpt: Excerpt;
    /** Columns to mark as new, and to bring into view. */
    added?: readonly string[];
    menu?: (column: ColumnView) => MenuEntry[];
  }

  let { excerpt, added = [], menu }: Props = $props();
  let grid: Grid | undefined = $state();
  const places = $derived(added.slice(0, 3).map((name) => excerpt.columns.findIndex((column) => column.name === name)));

  $effect(() => {
    const place = Math.max(...places);
    if (place >= 0) void tick().then(() => untrack(() => grid?.scrollTo(0, place)));
  });
</script>

<div class="excerpt">
  <Grid
    bind:this={grid}
    label="Preview"
    rows={excerpt.cells[0]?.length ?? 0}
    columns={excerpt.columns}
    cell={(row, column) => excerpt.cells[column]?.[row]}
    tags={new Map(added.map((name) => [name, 'new']))}
    {menu}
  />
</div>

<style>
  .excerpt {
    display: flex;
    flex: 1;
    min-height: 120px;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
</style>
