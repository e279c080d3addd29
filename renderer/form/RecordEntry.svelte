<!-- @component One record of a list, as a card. A complete one starts folded to a line. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';
  import OptionFields from './OptionFields.svelte';
  import { describeValue, fits } from '../../projects/present/form-words';
  import { type ControlProps, isRecord, type ShapeOf } from './shapes';

  let { shape, value, onchange, label, onremove }: ControlProps<ShapeOf<'record'>> & { onremove: () => void } =
    $props();
  const values = $derived(isRecord(value) ? value : {});
  const summary = $derived(
    Object.entries(shape.fields)
      .flatMap(([name, field]) => (values[name] === undefined ? [] : describeValue(field.shape, values[name])))
      .join(' · '),
  );
  // svelte-ignore state_referenced_locally
  let open = $state(!summary || !fits(shape, value));
</script>

<div class="card" role="group" aria-label={label}>
  <div class="top row">
    <button type="button" class="row grow" aria-expanded={open} title={summary} onclick={() => (open = !open)}>
      {#if open}<ChevronDown size={13} />{:else}<ChevronRight size={13} />{/if}
      <span class="truncate">{summary || 'New entry'}</span>
    </button>
    <Button small icon={X} label="Remove {label}" onclick={onremove} />
  </div>
  {#if open}<div class="fields stack"><OptionFields options={shape.fields} {values} {onchange} /></div>{/if}
</div>

<style>
  .card {
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--paper);
  }
  .top {
    padding: 2px 2px 2px 6px;
  }
  .fields {
    --gap: 8px;
    padding: 4px 8px 10px;
  }
</style>
