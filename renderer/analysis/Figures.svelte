<!-- @component One figure, or a group of them as small multiples. -->
<script lang="ts">
  import { clickedUnit } from '../../projects/present/chart/option';
  import Button from '../controls/Button.svelte';
  import FigureView from '../controls/FigureView.svelte';
  import type { FigureGroup } from './figure-groups';

  let { group, onunit }: { group: FigureGroup; onunit?: (unit: string) => void } = $props();
  const AT_FIRST = 12;
  let most = $state(AT_FIRST);
  const { title, figures } = $derived(group);
  const small = $derived(figures.length > 1);
  /** A caption that all share is given once. */
  const caption = $derived(
    small && figures.every((figure) => figure.caption === figures[0].caption) ? figures[0].caption : undefined,
  );
  const shown = $derived(
    figures.slice(0, most).map((figure) => (caption ? { ...figure, caption: undefined } : figure)),
  );
</script>

<section class="stack">
  {#if title && small}<h3>{title}</h3>{/if}
  <div class:multiples={small}>
    {#each shown as figure, place (place)}
      <FigureView
        {figure}
        {small}
        height={small && !figure.y.categories ? 210 : undefined}
        hint={onunit && (figure.x.units || figure.y.units) ? 'Click a unit to leave it out.' : undefined}
        onclick={(event) => {
          const unit = clickedUnit(figure, event);
          if (unit !== undefined) onunit?.(unit);
        }}
      />
    {/each}
  </div>
  {#if caption}<p class="small soft">{caption}</p>{/if}
  {#if figures.length > most}
    <div><Button small onclick={() => (most += 2 * AT_FIRST)}>Show more ({figures.length - most} left)</Button></div>
  {/if}
</section>

<style>
  section {
    --gap: 6px;
  }
  .multiples {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(280px, 100%), 1fr));
    gap: 12px 20px;
  }
</style>
