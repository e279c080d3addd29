<script lang="ts">
  import type { StepOf } from '../../../engine/prepare/step';
  import { resource } from '../../client/resource.svelte';
  import { service } from '../../client/service';
  import Button from '../../controls/Button.svelte';
  import Field from '../../controls/Field.svelte';
  import MultiPicker from '../../controls/MultiPicker.svelte';
  import Picker from '../../controls/Picker.svelte';
  import { workspace } from '../../shell/workspace.svelte';
  import { chooseDataFile, importData } from '../open-data';
  import { choicesOf, loadOutline, type Outline } from './kinds';
  import PairList from './PairList.svelte';

  let {
    step,
    input,
    self,
    change,
  }: { step: StepOf<'join'>; input: Outline; self: string; change: (patch: Partial<StepOf<'join'>>) => void } =
    $props();
  const other = resource(() => step.table || undefined, loadOutline);

  /** Whether a data set draws on this one, so that joining it would go round in a circle. */
  const drawsOnSelf = (id: string | undefined, depth = 0): boolean =>
    id === self ||
    (depth < 20 &&
      (workspace.item('data', id)?.body.steps ?? []).some(
        (earlier) => earlier.kind === 'join' && drawsOnSelf(earlier.data, depth + 1),
      ));

  const sets = $derived(workspace.ofKind('data').filter(({ id }) => !drawsOnSelf(id)));

  async function use(id: string | undefined): Promise<void> {
    const chosen = workspace.item('data', id);
    if (!chosen) return;
    const likely = await service.data.likelyKeys({ table: input.table, other: chosen.body.table });
    const on = likely.length ? likely : [{ here: step.on[0].here, there: '' }];
    change({ data: id, table: chosen.body.table, source: chosen.name, columns: undefined, on });
  }

  async function openFile(): Promise<void> {
    const file = await chooseDataFile();
    if (file) await use(await importData(file));
  }
</script>

<Field label="Other table">
  {#snippet children(id)}
    <div class="row">
      <div class="grow">
        <Picker
          {id}
          value={step.data}
          placeholder={step.source || undefined}
          choices={sets.map((set) => ({ value: set.id, label: set.name }))}
          onchange={use}
        />
      </div>
      <Button onclick={openFile}>Open a file…</Button>
    </div>
  {/snippet}
</Field>
{#if step.table}
  <PairList
    title="Match a column here to one there"
    noun="key"
    pairs={step.on}
    blank={{ here: '', there: '' }}
    least={1}
    onchange={(on) => change({ on })}
  >
    {#snippet left({ here }, update, number)}
      <Picker
        label="Key {number} here"
        choices={choicesOf(input)}
        value={here || undefined}
        onchange={(name) => update({ here: name })}
      />
    {/snippet}
    {#snippet right({ there }, update, number)}
      <Picker
        label="Key {number} there"
        choices={choicesOf(other.value)}
        value={there || undefined}
        onchange={(name) => update({ there: name })}
      />
    {/snippet}
  </PairList>
  <Field label="Columns to add">
    {#snippet children(id)}
      <MultiPicker
        {id}
        placeholder="All"
        choices={choicesOf(other.value)}
        values={step.columns ?? []}
        onchange={(names) => change({ columns: names.length ? names : undefined })}
      />
    {/snippet}
  </Field>
{/if}
