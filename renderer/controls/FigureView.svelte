<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import Chart from './Chart.svelte';
  import FigureMenu from './FigureMenu.svelte';

  /** `small` is for one of a group of small multiples; `hint` says what a click does. */
  let { small, hint, ...chart }: ComponentProps<typeof Chart> & { small?: boolean; hint?: string } = $props();
  const { figure } = $derived(chart);
</script>

<figure>
  <div class="row">
    <h3 class="grow" class:small class:truncate={small} title={figure.title}>{figure.title}</h3>
    <FigureMenu {figure} />
  </div>
  <Chart {...chart} />
  {#if figure.caption || hint}<figcaption class="small soft">{figure.caption} {hint}</figcaption>{/if}
</figure>

<style>
  figure {
    min-width: 0;
  }
  h3.small {
    font-weight: 500;
  }
  figcaption {
    margin-top: 4px;
  }
</style>
