<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { LayoutColumn, LayoutPanel } from '../../projects/present/layout';
  import Button from '../controls/Button.svelte';
  import Picker from '../controls/Picker.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import Card from '../exporting/Card.svelte';
  import { analysisChoices, moved, replaced, without } from '../exporting/lists';
  import Reorder from '../exporting/Reorder.svelte';
  import { workspace } from '../shell/workspace.svelte';

  let { panels, onchange }: { panels: readonly LayoutPanel[]; onchange: (panels: LayoutPanel[]) => unknown } = $props();
</script>

<div class="stack">
  {#each panels as panel, which (which)}
    {@const { columns } = panel}
    {@const name = `Panel ${String.fromCharCode(65 + which)}`}
    {@const set = (change: Partial<LayoutPanel>): unknown => onchange(replaced(panels, which, { ...panel, ...change }))}
    <ul class="stack">
      {#if panels.length > 1 || panel.title}
        <li class="row">
          <span class="eyebrow">{name}</span>
          <div class="grow">
            <TextInput
              label="Title of {name}"
              placeholder="Title"
              value={panel.title}
              onchange={(title) => set({ title })}
            />
          </div>
          <Reorder
            {name}
            place={which}
            count={panels.length}
            onmove={(to) => onchange(moved(panels, which, to))}
            onremove={panels.length > 1 ? () => onchange(without(panels, which)) : undefined}
          />
        </li>
      {/if}
      {#each columns as column, place (place)}
        {@const edit = (change: Partial<LayoutColumn>): unknown =>
          set({ columns: replaced(columns, place, { ...column, ...change }) })}
        <Card
          tag="({place + 1})"
          name={workspace.find(column.analysis)?.name ?? 'Deleted analysis'}
          {place}
          count={columns.length}
          onmove={(to) => set({ columns: moved(columns, place, to) })}
          onremove={() => set({ columns: without(columns, place) })}
        >
          {#if which === 0}
            <div class="pair">
              <TextInput
                label="Heading of column {place + 1}"
                placeholder="Heading"
                value={column.heading ?? ''}
                onchange={(heading) => edit({ heading })}
              />
              <TextInput
                label="Group of column {place + 1}"
                placeholder="Group"
                value={column.group ?? ''}
                onchange={(group) => edit({ group })}
              />
            </div>
          {/if}
        </Card>
      {/each}
      <li class="row">
        <div class="grow">
          <Picker
            label="Add an analysis{panels.length > 1 ? ` to ${name}` : ''}"
            placeholder="Add an analysis…"
            value={undefined}
            choices={analysisChoices()}
            onchange={(analysis) => analysis && set({ columns: [...columns, { analysis }] })}
          />
        </div>
        {#if which === panels.length - 1 && panels.length < 26}
          <Button icon={Plus} onclick={() => onchange([...panels, { title: '', columns: [] }])}>Panel</Button>
        {/if}
      </li>
    </ul>
  {/each}
</div>

<style>
  ul {
    --gap: 6px;
  }
  .eyebrow {
    white-space: nowrap;
  }
  .pair {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 6px;
  }
</style>
