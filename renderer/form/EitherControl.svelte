<!-- @component One list of the ways to give a value, with fixed words listed directly, and under it the control that the chosen way needs. -->
<script lang="ts">
  import type { ShapeData } from '../../engine/contract/options';
  import type { Json } from '../../engine/contract/spec';
  import Select from '../controls/Select.svelte';
  import ShapeControl from './ShapeControl.svelte';
  import { fits } from '../../projects/present/form-words';
  import { asList, type ControlProps, initialValue, resembles, type ShapeOf } from './shapes';

  let { shape, value, onchange, label, id, auto }: ControlProps<ShapeOf<'either'>> = $props();

  /** A way is a fixed value, or a shape to fill in. */
  type Way = { label: string; fixed?: Json; shape?: ShapeData };

  const ways = $derived<Way[]>([
    ...(auto === undefined ? [] : [{ label: auto }]),
    ...shape.alternatives.flatMap((way): Way[] =>
      way.shape.kind === 'choice'
        ? way.shape.choices.map((choice) => ({ label: choice.label, fixed: choice.value }))
        : [way],
    ),
  ]);
  let picked = $state(-1);

  const holds = (way: Way | undefined, test: typeof resembles): boolean =>
    way !== undefined && (way.shape ? test(way.shape, value) : way.fixed === value);
  // A value can fit several ways, or none while it is being filled in; the user's own pick then decides.
  const chosen = $derived(
    holds(ways[picked], resembles)
      ? picked
      : ([fits, resembles].map((test) => ways.findIndex((way) => holds(way, test))).find((place) => place >= 0) ??
          picked),
  );
  const inner = $derived(ways[chosen]?.shape);

  function pick(place: number): void {
    const way = ways[(picked = place)];
    if (!way.shape) return onchange(way.fixed);
    const carried = way.shape.kind === 'list' ? asList(value) : asList(value)[0];
    onchange(inner && carried !== undefined && fits(way.shape, carried) ? carried : initialValue(way.shape));
  }
</script>

<div class:beside={inner?.kind === 'number'}>
  <Select
    {id}
    label={id ? undefined : label}
    value={chosen}
    choices={ways.map((way, place) => ({ value: place, label: way.label }))}
    onchange={pick}
  />
  {#if inner}
    {#key chosen}
      <ShapeControl
        shape={inner}
        label="{label}: {ways[chosen].label}"
        {value}
        onchange={(next) => {
          picked = chosen;
          onchange(next ?? (inner.kind === 'number' ? undefined : initialValue(inner)));
        }}
      />
    {/key}
  {/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 5px;
  }
  .beside {
    grid-template-columns: minmax(0, 1fr) 88px;
  }
</style>
