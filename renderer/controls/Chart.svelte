<!-- @component Draws a Figure at the width it is given, once it scrolls into view. With a title and export menu: FigureView. -->
<script lang="ts">
  import type { ECElementEvent } from 'echarts/core';
  import type { Figure } from '../../engine/contract/figure';
  import { type ECharts, init } from '../../projects/present/chart/echarts';
  import { chartHeight, chartOption } from '../../projects/present/chart/option';
  import { preferences } from '../shell/preferences.svelte';

  interface Props {
    figure: Figure;
    height?: number;
    onclick?: (event: ECElementEvent) => void;
    /** For other events, or to reach the chart itself. */
    onready?: (chart: ECharts) => void;
  }

  let { figure, height: fixedHeight, onclick, onready }: Props = $props();
  let canvas: HTMLElement;
  let chart: ECharts | undefined;
  let width = $state(0);
  let isVisible = $state(false);
  const height = $derived(fixedHeight ?? chartHeight(figure, width || undefined));
  let drawn: unknown[] = [];

  $effect(() => {
    const observer = new IntersectionObserver((entries) => (isVisible = entries.at(-1)!.isIntersecting));
    observer.observe(canvas);
    return () => {
      observer.disconnect();
      chart?.dispose();
    };
  });

  $effect(() => {
    const wanted = [figure, width, height, preferences.theme];
    if (!isVisible || width === 0 || wanted.every((part, place) => part === drawn[place])) return;
    if (!chart) {
      chart = init(canvas, undefined, { renderer: 'svg', width, height });
      chart.on('click', (event) => onclick?.(event));
      onready?.(chart);
    } else if (chart.getWidth() !== width || chart.getHeight() !== height) chart.resize({ width, height });
    const fontFamily = getComputedStyle(canvas).fontFamily;
    chart.setOption(chartOption(figure, { style: preferences.theme, width, height, fontFamily }), true);
    drawn = wanted;
  });
</script>

<div role="img" aria-label={figure.title} style:height="{height}px" bind:clientWidth={width} bind:this={canvas}></div>

<style>
  div {
    min-width: 0;
    overflow: hidden;
    contain: inline-size;
  }
</style>
