<!-- @component Floats under or over `anchor` while it is mounted. Closes on Escape or a click outside, and gives focus back. -->
<script lang="ts">
  import { onMount, type Snippet } from 'svelte';

  interface Props {
    anchor: HTMLElement | DOMRect;
    onclose: () => void;
    children: Snippet;
  }

  let { anchor, onclose, children }: Props = $props();
  let box: HTMLElement;
  const MARGIN = 8;

  function place(): void {
    const { left, right, top, bottom, width } = anchor instanceof DOMRect ? anchor : anchor.getBoundingClientRect();
    const [below, above] = [innerHeight - bottom - MARGIN, top - MARGIN];
    const opensUp = below < 300 && above > below && box.scrollHeight + 4 > below;
    box.style.minWidth = `${width}px`;
    box.style.maxHeight = `${(opensUp ? above : below) - 4}px`;
    box.style.top = opensUp ? 'auto' : `${bottom + 4}px`;
    box.style.bottom = opensUp ? `${innerHeight - top + 4}px` : 'auto';
    box.style.left = `${Math.max(MARGIN, left + box.offsetWidth > innerWidth - MARGIN ? right - box.offsetWidth : left)}px`;
  }

  const isInside = (target: EventTarget | null): boolean =>
    target instanceof Node && (box.contains(target) || (anchor instanceof Node && anchor.contains(target)));

  onMount(() => {
    const opener = document.activeElement as HTMLElement | null;
    box.showPopover();
    place();
    box.querySelector<HTMLElement>('input, button:enabled')?.focus();
    const observer = new ResizeObserver(place);
    if (anchor instanceof Element) observer.observe(anchor);
    return () => {
      observer.disconnect();
      if (document.activeElement === document.body || box.contains(document.activeElement)) opener?.focus();
    };
  });

  function keydown(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    event.stopPropagation();
    onclose();
  }
</script>

<svelte:window
  onpointerdowncapture={({ target }) => isInside(target) || onclose()}
  onfocusin={({ target }) => isInside(target) || onclose()}
  onscrollcapture={({ target }) => isInside(target) || place()}
  onkeydowncapture={keydown}
  onresize={place}
/>

<div popover="manual" bind:this={box}>{@render children()}</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    inset: auto;
    width: max-content;
    max-width: 440px;
    margin: 0;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--raised);
    box-shadow: var(--shadow);
    color: var(--ink);
    font: var(--text) / 1.45 var(--font);
  }
</style>
