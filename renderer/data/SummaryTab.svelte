<script lang="ts">
  import type { TableInfo } from '../../projects/store/columns';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import { columnChoices } from '../controls/columns';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Notice from '../controls/Notice.svelte';
  import TableView from '../controls/TableView.svelte';
  import type { ItemOf } from '../shell/workspace.svelte';

  let { item, info }: { item: ItemOf<'data'>; info: TableInfo | undefined } = $props();
  let picked = $state.raw<string[]>([]);
  const choices = $derived(columnChoices(info, 'number'));
  const columns = $derived(picked.filter((name) => choices.some(({ value }) => value === name)));
  const tables = resource(
    () => ({ table: item.body.table, roles: item.body.roles, columns: columns.length ? columns : undefined }),
    service.data.summary,
  );
</script>

<div class="scroll" role="region" aria-label="Summary" aria-busy={tables.loading}>
  <div class="page stack">
    <Field label="Variables">
      {#snippet children(id)}
        <MultiPicker
          {id}
          {choices}
          values={columns}
          placeholder="All columns of numbers"
          onchange={(names) => (picked = names)}
        />
      {/snippet}
    </Field>
    {#if tables.error}<Notice tone="error">{tables.error.message}</Notice>{/if}
    {#if tables.value}
      <TableView table={tables.value.summary} />
      {#if tables.value.balance}
        <TableView table={tables.value.balance} />
      {:else}
        <p class="soft">
          {tables.value.problem ?? 'Choose the time and the treatment to compare treated and control units.'}
        </p>
      {/if}
    {/if}
  </div>
</div>

<style>
  .page {
    --gap: 24px;
  }
</style>
