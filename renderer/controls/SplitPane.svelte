<!-- @component A side pane and the rest. The user's width is remembered under `name`. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { preferences } from '../shell/preferences.svelte';

  interface Props {
    name: string;
    width?: number;
    hidden?: boolean;
    side: Snippet;
    children: Snippet;
  }

  let { name, width = 312, hidden, side, children }: Props = $props();
  const [LEAST, MOST] = [180, 640];
  let size = $derived(preferences.get(`${name}Width`, width));
  let grip: number | undefined;

  const resize = (wanted: number): number => (size = Math.round(Math.max(LEAST, Math.min(MOST, wanted))));
  const keep = (wanted: number): void => preferences.set(`${name}Width`, resize(wanted));

  function onpointerdown(event: PointerEvent): void {
    event.preventDefault();
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    grip = event.clientX - size;
  }

  function onlostpointercapture(): void {
    grip = undefined;
    keep(size);
  }

  function onkeydown({ key }: KeyboardEvent): void {
    const step = { ArrowLeft: -16, ArrowRight: 16 }[key];
    if (step) keep(size + step);
  }
</script>

<div class="split">
  {#if !hidden}
    <div class="pane side" style:width="{size}px">{@render side()}</div>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
    <div
      role="separator"
      tabindex="0"
      aria-label="Resize the {name}"
      aria-orientation="vertical"
      aria-valuenow={size}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      {onpointerdown}
      {onlostpointercapture}
      {onkeydown}
      onpointermove={({ clientX }) => grip !== undefined && resize(clientX - grip)}
      ondblclick={() => keep(width)}
    ></div>
  {/if}
  <div class="pane grow">{@render children()}</div>
</div>

<style>
  .split {
    display: flex;
    flex: 1;
    min-height: 0;
  }
  .pane {
    display: flex;
    flex-direction: column;
  }
  .side {
    flex: none;
    max-width: 50%;
    background: var(--panel);
  }
  [role='separator'] {
    z-index: 1;
    flex: none;
    width: 7px;
    margin: 0 -3px;
    border: solid transparent;
    border-width: 0 3px;
    outline: 0;
    background: var(--line) padding-box;
    cursor: col-resize;
  }
  [role='separator']:hover,
  [role='separator']:focus-visible {
    border-width: 0 2px;
    background-color: var(--accent);
  }
</style>
