<!-- @component What a grid varies, and the analysis that it starts from. -->
<script lang="ts">
  import { valueCount, type Variation } from '../../engine/contract/grid';
  import type { MethodInfo } from '../../engine/contract/method';
  import { provideSpecSources } from '../analysis/sources.svelte';
  import SpecForm from '../analysis/SpecForm.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import { withValue } from '../form/shapes';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import { axesOf, type Axis, firstVariation } from './axes';
  import ValuesEditor from './ValuesEditor.svelte';

  let { item, method }: { item: ItemOf<'grid'>; method: MethodInfo } = $props();
  const { body } = $derived(item);
  const sources = provideSpecSources(() => ({ data: body.data, spec: body.base }));
  const axes = $derived(axesOf(body, workspace.methods));
  const folded = $derived(axes.filter(({ advanced }) => advanced));
  const foldedVaried = $derived(folded.filter(({ key }) => key in body.vary).length);

  /** Also forgets the options of a method that the grid no longer tries, which would otherwise vary unseen. */
  function setVariation({ key, label }: Axis, variation: Variation | undefined): void {
    const vary = withValue(body.vary, key, variation);
    const known = axesOf({ ...body, vary }, workspace.methods).map((axis) => axis.key);
    const kept = Object.fromEntries(Object.entries(vary).filter(([other]) => known.includes(other)));
    void workspace.setBody(item, { ...body, vary: kept }, `change of ${label.toLowerCase()}`);
  }
</script>

{#snippet field(axis: Axis)}
  {@const variation = body.vary[axis.key]}
  <div role="group" aria-label="Vary {axis.label}">
    <div class="row">
      <div class="grow" class:varied={variation}>
        <Checkbox
          label={axis.label}
          checked={variation !== undefined}
          onchange={(on) => setVariation(axis, on ? firstVariation(axis) : undefined)}
        />
      </div>
      {#if variation}<span class="small soft numeric">× {valueCount(variation).toLocaleString('en')}</span>{/if}
    </div>
    {#if variation}
      <div class="values stack">
        <ValuesEditor {axis} {variation} table={sources.table} onchange={(next) => setVariation(axis, next)} />
      </div>
    {/if}
  </div>
{/snippet}

<form class="scroll" aria-label="What to vary" onsubmit={(event) => event.preventDefault()}>
  <h2 class="eyebrow">Tick what to vary</h2>
  <div class="axes stack">
    {#each axes.filter(({ advanced }) => !advanced) as axis (axis.key)}{@render field(axis)}{/each}
  </div>
  <Disclosure title="More to vary" summary={foldedVaried ? `${foldedVaried} varied` : undefined}>
    {#each folded as axis (axis.key)}{@render field(axis)}{/each}
  </Disclosure>
  <Disclosure title="Base analysis" summary={method.title}>
    <div>
      <SpecForm
        {method}
        spec={body.base}
        table={sources.table}
        edit={(base, what) => void workspace.setBody(item, { ...body, base }, `change of ${what.toLowerCase()}`, what)}
      />
    </div>
  </Disclosure>
</form>

<style>
  form {
    padding: 14px 16px 24px;
  }
  .axes {
    --gap: 8px;
    margin: 10px 0 14px;
  }
  .varied {
    font-weight: 550;
  }
  .values {
    --gap: 6px;
    margin: 6px 0 4px 6px;
    padding-left: 14px;
    border-left: 2px solid var(--line);
  }
</style>
