<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { role } from '../../engine/contract/roles';
  import { counted } from '../../engine/contract/wording';
  import { formatCount } from '../../projects/present/numbers';
  import { numberCell, simpleTable, textCell } from '../../projects/present/table';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import SplitPane from '../controls/SplitPane.svelte';
  import TableView from '../controls/TableView.svelte';
  import RoleField from '../form/RoleField.svelte';
  import { withValue } from '../form/shapes';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';

  let { item }: { item: ItemOf<'data'> } = $props();
  const info = resource(() => ({ table: item.body.table }), service.methods.columns);
  const rows = $derived(
    (info.value?.columns ?? []).map(({ name, label = '', kind, missing }) => [
      ...[name, label, kind].map(textCell),
      numberCell(formatCount(missing), missing),
    ]),
  );
</script>

<ItemHeader {item} subtitle={info.value && counted(info.value.rows, 'row')}>
  <Button primary icon={Plus} onclick={() => workspace.show('chooser', { data: item.id })}>New analysis</Button>
</ItemHeader>
<SplitPane name="form">
  {#snippet side()}
    <div class="scroll stack form">
      {#each ['unit', 'time', 'cohort', 'treatment'] as const as name (name)}
        <RoleField
          role={role[name]}
          table={info.value}
          value={item.body.roles[name]}
          onchange={(value) => service.data.declare({ id: item.id, roles: withValue(item.body.roles, name, value) })}
        />
      {/each}
    </div>
  {/snippet}
  <div class="scroll">
    <div class="page">
      <TableView table={simpleTable({ id: 'columns', title: 'Columns' }, ['Name', 'Label', 'Type', 'Missing'], rows)} />
    </div>
  </div>
</SplitPane>

<style>
  .form {
    padding: 14px 16px;
  }
</style>
