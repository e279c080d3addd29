<script lang="ts">
  import { counted } from '../../../engine/contract/wording';
  import type { StepOf } from '../../../engine/prepare/step';
  import { resource } from '../../client/resource.svelte';
  import { service } from '../../client/service';
  import Picker from '../../controls/Picker.svelte';
  import PairList from './PairList.svelte';

  type Rules = StepOf<'recode'>['rules'];

  let {
    table,
    column,
    rules,
    onchange,
  }: { table: string; column: string; rules: Rules; onchange: (rules: Rules) => void } = $props();
  const found = resource(() => ({ table, column }), service.data.values);
  const choices = $derived(
    (found.value ?? []).map(({ value, label, rows }) => ({
      value,
      label: label ? `${value} ${label}` : value,
      detail: counted(rows, 'row'),
    })),
  );
  const blank = { from: '', to: '' };
</script>

<PairList title="Old and new values" noun="rule" pairs={rules.length ? rules : [blank]} {blank} least={1} {onchange}>
  {#snippet left({ from }, update, number)}
    <Picker
      custom
      clearable
      label="Old value {number}"
      placeholder="Missing"
      {choices}
      value={from || undefined}
      onchange={(value) => update({ from: value ?? '' })}
    />
  {/snippet}
  {#snippet right({ to }, update, number)}
    <input
      class="input"
      aria-label="New value {number}"
      placeholder="Missing"
      value={to}
      oninput={({ currentTarget }) => update({ to: currentTarget.value })}
    />
  {/snippet}
</PairList>
