<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { BuiltReport } from '../../main/service/saved-reports';
  import { partLabels } from '../../projects/present/manuscript';
  import type { Block } from '../../projects/present/report';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Picker from '../controls/Picker.svelte';
  import Card from '../exporting/Card.svelte';
  import { moved, replaced, without } from '../exporting/lists';
  import { workspace } from '../shell/workspace.svelte';
  import BlockFields from './BlockFields.svelte';

  interface Props {
    blocks: readonly Block[];
    built?: BuiltReport;
    version: number;
    onchange: (blocks: Block[]) => unknown;
  }

  let { blocks, built, version, onchange }: Props = $props();
  let added = $state<number>();

  const NAMES = { heading: 'Heading', text: 'Text', methods: 'Methods paragraph' };
  const offered = resource(
    () => version,
    () => service.reports.exhibits(undefined),
  );
  const labels = $derived(built ? partLabels(built.manuscript) : []);

  /** Where a block's parts start in the preview. */
  const startOf = (place: number): number =>
    (built?.blocks ?? []).slice(0, place).reduce((start, { parts }) => start + parts, 0);

  function add(block: Block): void {
    added = blocks.length;
    onchange([...blocks, block]);
  }
</script>

{#snippet adder(isTable: boolean, label: string)}
  {@const some = (offered.value ?? []).filter((one) => one.isTable === isTable)}
  <Picker
    {label}
    placeholder="{label}…"
    value={undefined}
    choices={some.map(({ item, exhibit, title }) => ({
      value: JSON.stringify({ item, exhibit }),
      label: title,
      detail: exhibit ? workspace.find(item)?.name : 'Table builder',
    }))}
    onchange={(chosen) => chosen && add({ kind: 'exhibit', ...JSON.parse(chosen) })}
  />
{/snippet}

<ul class="stack">
  {#each blocks as block, place (place)}
    {@const { parts = 0, problem } = built?.blocks[place] ?? {}}
    {@const start = startOf(place)}
    <Card
      tag={block.kind === 'exhibit' && parts ? labels[start] : undefined}
      name={block.kind === 'exhibit' ? (workspace.find(block.item)?.name ?? 'Deleted item') : NAMES[block.kind]}
      {place}
      count={blocks.length}
      onmove={(to) => onchange(moved(blocks, place, to))}
      onremove={() => onchange(without(blocks, place))}
    >
      {#if problem}<p class="problem small">{problem}</p>{/if}
      <BlockFields
        {block}
        parts={built?.manuscript.parts.slice(start, start + parts) ?? []}
        focused={added === place}
        onchange={(changed) => onchange(replaced(blocks, place, changed))}
      />
    </Card>
  {/each}
  <li class="adders fitted">
    <Button icon={Plus} onclick={() => add({ kind: 'heading', text: '' })}>Heading</Button>
    <Button icon={Plus} onclick={() => add({ kind: 'text', text: '' })}>Text</Button>
    <Button icon={Plus} onclick={() => add({ kind: 'methods', analyses: [], text: null })}>Methods</Button>
  </li>
  <li class="adders">
    {@render adder(true, 'Add a table')}
    {@render adder(false, 'Add a figure')}
  </li>
</ul>

<style>
  ul {
    --gap: 6px;
  }
  .adders {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 6px;
  }
  .fitted {
    grid-template-columns: repeat(3, auto);
  }
  .problem {
    color: var(--danger);
  }
</style>
