<!-- @component The picker of the column, or columns, that play a role. -->
<script lang="ts">
  import type { Role } from '../../engine/contract/roles';
  import type { ColumnChoice } from '../../engine/contract/spec';
  import type { TableInfo } from '../../projects/store/columns';
  import { columnChoices } from '../controls/columns';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Picker from '../controls/Picker.svelte';

  interface Props {
    role: Role;
    table: TableInfo | undefined;
    value: ColumnChoice[string];
    onchange: (value: ColumnChoice[string]) => void;
  }

  let { role, table, value, onchange }: Props = $props();
  const { label, help, required, many, most, auto } = $derived(role);
  const names = $derived([value ?? []].flat());
  const choices = $derived(columnChoices(table, role.accepts));
</script>

<Field
  {label}
  {help}
  missing={required && names.length === 0}
  onreset={auto && value !== undefined ? () => onchange(undefined) : undefined}
>
  {#snippet children(id)}
    {#if many}
      <MultiPicker
        {id}
        {choices}
        {most}
        values={names}
        placeholder={required ? 'Choose…' : value === undefined ? auto : undefined}
        onchange={(picked) => onchange(picked.length || auto ? picked : undefined)}
      />
      {#if auto && value === undefined}<button type="button" class="link small" onclick={() => onchange([])}>
          Use none
        </button>{/if}
    {:else}
      <Picker {id} {choices} value={names[0]} placeholder={auto} clearable={!required} {onchange} />
    {/if}
  {/snippet}
</Field>

<style>
  .link {
    align-self: flex-start;
  }
</style>
