<!-- @component Puts what a method estimated for each unit or period, such as factors, into the project's data. -->
<script lang="ts">
  import type { SavedColumn } from '../../engine/contract/result';
  import { counted } from '../../engine/contract/wording';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import { notify } from '../shell/notices.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';

  let { item, columns, stale }: { item: ItemOf<'analysis'>; columns: readonly SavedColumn[]; stale: boolean } =
    $props();
  let unwanted = $state<readonly string[]>([]);
  const chosen = $derived(columns.filter(({ name }) => !unwanted.includes(name)));
  const disabled = $derived(stale || chosen.length === 0);

  async function save(as: 'columns' | 'data'): Promise<void> {
    const { data = '', spec } = item.body;
    const [unit, time] = [spec.columns?.unit, spec.columns?.time].map((name) => [name].flat()[0]);
    const done = `Saved ${counted(chosen.length, 'column')}`;
    const id = await service.data.saveColumns({ data, columns: chosen, unit, time, as, source: item.name });
    notify(`${done} in ${workspace.find(id)?.name}.`, { action: { label: 'Show', run: () => workspace.open(id) } });
  }
</script>

<Field label="Columns to save">
  {#snippet children(id)}
    <MultiPicker
      {id}
      choices={columns.map(({ name, label }) => ({ value: name, label: name, detail: label }))}
      values={chosen.map(({ name }) => name)}
      onchange={(names) => (unwanted = columns.map(({ name }) => name).filter((name) => !names.includes(name)))}
    />
  {/snippet}
</Field>
<div class="row">
  <Button {disabled} onclick={() => save('columns')}>Add to this data set</Button>
  <Button {disabled} onclick={() => save('data')}>Save as a new data set</Button>
</div>
