<!-- @component What a grid has found so far. -->
<script lang="ts">
  import { specAt } from '../../engine/contract/grid';
  import { counted, listed } from '../../engine/contract/wording';
  import type { GridView } from '../../main/service/grids';
  import { choiceLines, nameDimensions } from '../../projects/present/curve/choices';
  import { curveOf, describeCurve } from '../../projects/present/curve/curve';
  import {
    cellTable,
    choiceTable,
    curveFigures,
    jointTestTable,
    varianceTable,
  } from '../../projects/present/curve/exhibits';
  import { withMinusSigns } from '../../projects/present/numbers';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import FigureMenu from '../controls/FigureMenu.svelte';
  import Notice from '../controls/Notice.svelte';
  import Select from '../controls/Select.svelte';
  import TableView from '../controls/TableView.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import Curve from './Curve.svelte';
  import { isSelected, type Selection } from './selection';

  let {
    item,
    view,
    isRunning,
    ontest,
  }: { item: ItemOf<'grid'>; view: GridView; isRunning: boolean; ontest: (draws: number) => unknown } = $props();
  let selection = $state.raw<Selection>({ lines: [] });
  let showsAll = $state(false);
  let draws = $state(199);

  const MOST_REASONS = 6;
  const dimensions = $derived(nameDimensions(item.body, workspace.methods));
  const lines = $derived(choiceLines(dimensions));
  const points = $derived(curveOf(view.cells, dimensions));
  const selected = $derived(points.filter(isSelected(selection, lines)));
  const shown = $derived(selected.length ? selected : points);
  const summary = $derived(shown.length ? describeCurve(shown, dimensions) : undefined);
  const warned = $derived(view.cells.filter((cell) => cell?.warnings).length);
  const variance = $derived(varianceTable(shown, dimensions));
  const failures = $derived.by(() => {
    const byReason: Record<string, number[]> = Object.create(null);
    view.cells.forEach((cell, index) => cell?.error && (byReason[cell.error] ??= []).push(index));
    return Object.entries(byReason).sort((a, b) => b[1].length - a[1].length);
  });
  const failed = $derived(failures.reduce((total, [, indexes]) => total + indexes.length, 0));

  async function open(index: number): Promise<void> {
    const spec = specAt(item.body.base, dimensions, index, workspace.methods);
    workspace.open(
      (await service.analyses.create({ data: item.body.data, spec, name: `${item.name}, no. ${index + 1}` })).id,
    );
  }
</script>

{#if summary}
  <div>
    <h2>{withMinusSigns(summary.headline)}</h2>
    <p class="soft details">{summary.details.join(' ')}</p>
  </div>
  <figure>
    <div class="row heading">
      <h3 class="grow">Specification curve</h3>
      {#if selected.length < points.length}
        <span class="small soft">
          {selected.length.toLocaleString('en')} of {points.length.toLocaleString('en')} selected
        </span>
        <Button small onclick={() => (selection = { lines: [] })}>Show all</Button>
      {/if}
      {#if view.terms.length > 1}
        <div>
          <Select
            label="Estimate shown"
            value={view.term}
            choices={view.terms.map((value) => ({ value, label: value }))}
            onchange={(term) => workspace.setBody(item, { ...item.body, term }, 'change of estimate')}
          />
        </div>
      {/if}
      {#each isRunning ? [] : curveFigures(points, dimensions, view.term) as figure (figure.id)}
        <span class="row small soft export">{figure.id === 'curve' ? 'Curve' : 'Choices'}<FigureMenu {figure} /></span>
      {/each}
    </div>
    <Curve {points} {dimensions} {lines} bind:selection onopen={open} />
    <figcaption class="small soft">
      Click a specification to open it. Drag across the curve, or click a choice, to summarise only those.
      {#if warned}Of these, {warned} came with warnings; open one to read them.{/if}
    </figcaption>
  </figure>
{/if}

{#if failed}
  <Notice tone="warning" title="No estimate for {counted(failed, 'specification')}">
    {#each failures.slice(0, MOST_REASONS) as [reason, indexes] (reason)}
      <p>
        No. {listed(
          indexes.map((index) => String(index + 1)),
          4,
        )}: {reason}
        <button type="button" class="link" onclick={() => open(indexes[0])}>Open no. {indexes[0] + 1}</button>
      </p>
    {/each}
    {#if failures.length > MOST_REASONS}<p>There are {failures.length - MOST_REASONS} other reasons.</p>{/if}
  </Notice>
{/if}

{#if summary}
  {#if lines.length}<TableView table={choiceTable(shown, dimensions)} />{/if}
  {#if variance.rows.length > 1}<TableView table={variance} />{/if}
  {#if view.jointTest}<TableView table={jointTestTable(view.jointTest)} />{/if}
  <div class="row">
    <Button disabled={isRunning} onclick={() => ontest(draws)}>{view.jointTest ? 'Redo' : 'Run'} the joint test</Button>
    <div>
      <Select
        label="Reassignments"
        value={draws}
        choices={[99, 199, 499, 999].map((value) => ({ value, label: `${value} reassignments` }))}
        onchange={(value) => (draws = value)}
      />
    </div>
    {#if !view.jointTest}<span class="small soft grow">
        Could a curve like this come from assigning the treatment at random?
      </span>{/if}
  </div>
  <Disclosure title="Every specification" summary={counted(shown.length, 'row')} bind:open={showsAll}>
    {#if showsAll}<TableView untitled table={cellTable(shown, view.cells, dimensions, view.level)} />{/if}
  </Disclosure>
{/if}

<style>
  h2 {
    font-size: 17px;
    font-weight: 500;
  }
  .details,
  figcaption {
    margin-top: 4px;
  }
  .export {
    --gap: 0;
  }
  .heading {
    margin-bottom: 6px;
  }
</style>
