<!-- @component A table as a page of a paper shows it. -->
<script lang="ts">
  import type { TableModel } from '../../projects/present/table';
  import TableView from '../controls/TableView.svelte';

  let { table, label }: { table: TableModel; label?: string } = $props();
</script>

<div class="stack">
  <p>
    {#if label}<b>{label}.</b>{/if}
    {table.title}
  </p>
  <TableView {table} untitled bare pageSize={80} />
</div>

<style>
  .stack {
    --gap: 6px;
  }
  p {
    font-size: 14px;
  }
  b {
    font-weight: 600;
  }
</style>
