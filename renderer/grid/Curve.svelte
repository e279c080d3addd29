<!-- @component Sorted estimates over the panel of choices. Hover reads a specification, a drag selects, a click opens. -->
<script lang="ts">
  import { rounded } from '../../engine/contract/wording';
  import { chartStyles } from '../../projects/present/chart/styles';
  import type { ChoiceLine, NamedDimension } from '../../projects/present/curve/choices';
  import { type CurvePoint, isOn } from '../../projects/present/curve/curve';
  import { signStyles } from '../../projects/present/curve/exhibits';
  import { formatFixed, typeset } from '../../projects/present/numbers';
  import { preferences } from '../shell/preferences.svelte';
  import { colourOf, drawCurve, LINE_HEIGHT, placeLines, valueScale } from './draw-curve';
  import { isSelected, type Selection } from './selection';

  interface Props {
    points: readonly CurvePoint[];
    dimensions: readonly NamedDimension[];
    lines: readonly ChoiceLine[];
    selection: Selection;
    onopen: (index: number) => unknown;
  }

  const DRAG_PIXELS = 4;
  let { points, dimensions, lines, selection = $bindable(), onopen }: Props = $props();
  let canvas = $state<HTMLCanvasElement>();
  let width = $state(0);
  let hovered = $state<number>();
  let drag = $state.raw<{ from: number; to: number }>();

  const style = $derived(chartStyles[preferences.theme]);
  const scale = $derived(valueScale(points));
  const formatTick = (tick: number): string => formatFixed(tick, scale.decimals);
  const { tops, height } = $derived(placeLines(lines));
  const point = $derived(hovered === undefined ? undefined : points[hovered]);
  const share = $derived(((hovered ?? 0) + 0.5) / points.length);
  const reading = $derived(
    point &&
      typeset(rounded(point.estimate)) +
        (point.lower === undefined || point.upper === undefined
          ? ''
          : ` (${typeset(rounded(point.lower))} to ${typeset(rounded(point.upper))})`),
  );

  $effect(() => {
    if (canvas && width)
      drawCurve(canvas, { points, lines, scale, width, style, isSelected: isSelected(selection, lines) });
  });

  const xOf = (event: PointerEvent): number =>
    Math.max(0, Math.min(width - 1, event.clientX - canvas!.getBoundingClientRect().left));
  const rankAt = (x: number): number => Math.floor((x / width) * points.length);

  function press(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag = { from: xOf(event), to: xOf(event) };
  }

  function move(event: PointerEvent): void {
    hovered = rankAt(xOf(event));
    if (drag) drag = { ...drag, to: xOf(event) };
  }

  function release(): void {
    if (!drag) return;
    const [from, to] = [Math.min(drag.from, drag.to), Math.max(drag.from, drag.to)];
    drag = undefined;
    if (to - from < DRAG_PIXELS) onopen(points[rankAt(from)].index);
    else selection = { ...selection, ranks: [rankAt(from), rankAt(to)] };
  }

  function key(event: KeyboardEvent): void {
    const [at, page] = [hovered ?? 0, Math.ceil(points.length / 20)];
    const next = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      PageDown: at - page,
      PageUp: at + page,
      Home: 0,
      End: Infinity,
    }[event.key];
    if (next !== undefined) hovered = Math.max(0, Math.min(points.length - 1, next));
    else if (event.key === 'Enter') onopen(points[at].index);
    else if (event.key === 'Escape') selection = { lines: [] };
    else return;
    event.preventDefault();
  }

  const toggle = (place: number): void => {
    const { lines: chosen } = selection;
    selection = {
      ...selection,
      lines: chosen.includes(place) ? chosen.filter((other) => other !== place) : [...chosen, place],
    };
  };
</script>

<div class="curve small" style:height="{height}px">
  <div class="labels">
    {#each scale.ticks as tick (tick)}<span class="tick soft numeric" style:top="{scale.y(tick) - 8}px">
        {typeset(formatTick(tick))}
      </span>{/each}
    {#each lines as line, place (place)}
      {#if line.dimension !== lines[place - 1]?.dimension}
        <strong class="truncate" style:top="{tops[place] - LINE_HEIGHT}px">{dimensions[line.dimension].label}</strong>
      {/if}
      <button
        type="button"
        class="truncate"
        class:on={point && isOn(line, point)}
        style:top="{tops[place]}px"
        title={line.label}
        aria-pressed={selection.lines.includes(place)}
        onclick={() => toggle(place)}
      >
        {line.label}
      </button>
    {/each}
  </div>
  <div
    class="plot"
    role="slider"
    tabindex="0"
    aria-label="Specification curve"
    aria-valuemin={1}
    aria-valuemax={points.length}
    aria-valuenow={(hovered ?? 0) + 1}
    aria-valuetext={reading}
    bind:clientWidth={width}
    onpointerdown={press}
    onpointermove={move}
    onpointerup={release}
    onpointercancel={() => (drag = undefined)}
    onpointerleave={() => (hovered = undefined)}
    onblur={() => (hovered = undefined)}
    onkeydown={key}
  >
    <canvas bind:this={canvas}></canvas>
    {#if drag}<div
        class="brush"
        style:left="{Math.min(drag.from, drag.to)}px"
        style:width="{Math.abs(drag.to - drag.from)}px"
      ></div>{/if}
    {#if point && !drag}
      <div class="cursor" style:left="{100 * share}%"></div>
      <div class="reading" class:flipped={share > 0.5} style:left="{100 * share}%">
        <strong class="numeric">{reading}</strong>
        {#each dimensions as { key: name, label, valueLabels }, place (name)}
          <p><span class="soft">{label}:</span> {valueLabels[point.choices[place]]}</p>
        {/each}
      </div>
    {/if}
  </div>
</div>
<p class="legend row small soft">
  {#each signStyles as { sign, name } (sign)}<span><i style:background={colourOf(style, sign)}></i>{name}</span>{/each}
</p>

<style>
  .curve {
    display: grid;
    grid-template-columns: minmax(110px, 24%) minmax(0, 1fr);
    gap: 10px;
  }
  .labels,
  .plot {
    position: relative;
  }
  .labels > * {
    position: absolute;
    right: 0;
    max-width: 100%;
    line-height: 17px;
  }
  button {
    padding: 0;
    border: 0;
    background: none;
    color: var(--soft);
    font: inherit;
    cursor: pointer;
  }
  button:hover,
  .on {
    color: var(--ink);
    text-decoration: underline;
  }
  button[aria-pressed='true'] {
    color: var(--accent);
    font-weight: 600;
  }
  .plot {
    cursor: crosshair;
    touch-action: none;
  }
  canvas,
  .brush,
  .cursor {
    position: absolute;
    top: 0;
    height: 100%;
  }
  canvas {
    width: 100%;
  }
  .brush {
    background: var(--hover);
    border-inline: 1px solid var(--accent);
  }
  .cursor {
    border-left: 1px solid var(--ink);
  }
  .reading {
    position: absolute;
    top: 4px;
    z-index: 2;
    width: max-content;
    max-width: 45%;
    padding: 7px 10px;
    border-radius: var(--radius);
    background: var(--raised);
    box-shadow: var(--shadow);
    transform: translateX(10px);
    pointer-events: none;
  }
  .flipped {
    transform: translateX(calc(-100% - 10px));
  }
  .legend {
    --gap: 16px;
    justify-content: flex-end;
    margin-top: 10px;
  }
  i {
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: 6px;
    border-radius: 50%;
  }
</style>
