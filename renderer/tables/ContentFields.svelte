<!-- @component What a table shows: estimates of analyses, or statistics of a data set's columns. -->
<script lang="ts">
  import type { Body } from '../../main/service/item-kinds';
  import { sourceChoices } from '../../projects/present/layout';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { choicesOf } from '../exporting/lists';

  let { body, onchange }: { body: Body<'table'>; onchange: (body: Body<'table'>) => unknown } = $props();
</script>

<Field label="Shows">
  {#snippet children(id)}
    <Select
      {id}
      value={body.layout.source}
      choices={choicesOf(sourceChoices)}
      onchange={(source) => onchange({ ...body, layout: { ...body.layout, source } })}
    />
  {/snippet}
</Field>
