<!-- @component A list from a few fixed choices. Leaving it out and ticking none can mean different things, so both are offered. -->
<script lang="ts">
  import Checkbox from '../controls/Checkbox.svelte';
  import Select from '../controls/Select.svelte';
  import type { Choice } from '../controls/types';
  import { asList, type ControlProps, type ShapeOf } from './shapes';

  let {
    shape,
    choices,
    value,
    onchange,
    label,
    id,
    auto,
  }: ControlProps<ShapeOf<'list'>> & { choices: readonly Choice[] } = $props();
  const { minLength = 0, maxLength = Infinity } = $derived(shape);
  const all = $derived(choices.map((choice) => choice.value));
  const ticked = $derived(asList(value).map(String));
  const hasAuto = $derived(auto !== undefined && (auto !== 'None' || minLength > 0));
</script>

<div class="stack" role="group" aria-label={hasAuto ? undefined : label}>
  {#if hasAuto}
    <Select
      {id}
      label={id ? undefined : label}
      value={value !== undefined}
      choices={[
        { value: false, label: auto! },
        { value: true, label: 'Those ticked' },
      ]}
      onchange={(own) => onchange(own ? all.slice(0, minLength) : undefined)}
    />
  {/if}
  {#each hasAuto && value === undefined ? [] : choices as choice (choice.value)}
    {@const checked = ticked.includes(choice.value)}
    <Checkbox
      label={choice.label}
      {checked}
      disabled={checked ? ticked.length <= minLength : ticked.length >= maxLength}
      onchange={(on) => onchange(all.filter((other) => (other === choice.value ? on : ticked.includes(other))))}
    />
  {/each}
</div>

<style>
  .stack {
    --gap: 5px;
  }
</style>
