<!-- @component Keeps, drops, renames and reorders a table's rows. -->
<script lang="ts">
  import type { RowChoice } from '../../projects/present/comparison';
  import type { TableLayout } from '../../projects/present/layout';
  import TextInput from '../controls/TextInput.svelte';
  import { moved, toggled } from '../exporting/lists';
  import Reorder from '../exporting/Reorder.svelte';

  interface Props {
    rows: readonly RowChoice[];
    layout: TableLayout;
    onchange: (change: Partial<TableLayout>) => unknown;
  }

  let { rows, layout, onchange }: Props = $props();
  let listed = $state(30);
  const keys = $derived(rows.map(({ key }) => key));

  function rename({ key, label }: RowChoice, text: string): void {
    const others = layout.renamed.filter(([other]) => other !== key);
    onchange({ renamed: text && text !== label ? [...others, [key, text]] : others });
  }
</script>

<ul class="stack">
  {#each rows.slice(0, listed) as row, place (row.key)}
    {@const { key, label } = row}
    <li class="row">
      <input
        type="checkbox"
        aria-label="Show {label}"
        checked={!layout.hidden.includes(key)}
        onchange={({ currentTarget }) => onchange({ hidden: toggled(layout.hidden, key, !currentTarget.checked) })}
      />
      <div class="grow">
        <TextInput
          label="Name of {label}"
          placeholder={label}
          value={layout.renamed.find(([other]) => other === key)?.[1] ?? label}
          onchange={(text) => rename(row, text)}
        />
      </div>
      <Reorder name={label} {place} count={rows.length} onmove={(to) => onchange({ order: moved(keys, place, to) })} />
    </li>
  {:else}
    <li class="small soft">There are no rows of this kind yet.</li>
  {/each}
  {#if rows.length > 3}
    <li class="row small" style:--gap="12px">
      <button class="link" onclick={() => onchange({ hidden: layout.hidden.filter((key) => !keys.includes(key)) })}>
        Keep all
      </button>
      <button class="link" onclick={() => onchange({ hidden: [...new Set([...layout.hidden, ...keys.slice(1)])] })}>
        Only the first
      </button>
      {#if rows.length > listed}<button class="link" onclick={() => (listed += 100)}>
          List more of the {rows.length}
        </button>{/if}
    </li>
  {/if}
</ul>

<style>
  ul {
    --gap: 4px;
  }
</style>
