<!-- @component A figure as its file will look: laid out at its printed size, and scaled down to fit. -->
<script lang="ts">
  import type { Figure } from '../../engine/contract/figure';
  import { init } from '../../projects/present/chart/echarts';
  import { printedChart } from '../../projects/present/chart/printed';
  import type { FigureSettings } from '../../projects/present/figure-settings';

  let { figure, settings }: { figure: Figure; settings: FigureSettings } = $props();
  let room = $state(0);
  let canvas: HTMLElement;

  // A report's preview is rebuilt whole on each edit; comparing content spares the figures that did not change.
  const content = $derived(JSON.stringify([figure, settings]));
  const printed = $derived(printedChart(...(JSON.parse(content) as [Figure, FigureSettings])));
  const scale = $derived(Math.min(1, room / printed.width));

  $effect(() => {
    const { option, width, height } = printed;
    const chart = init(canvas, undefined, { renderer: 'svg', width, height });
    chart.setOption(option);
    return () => chart.dispose();
  });
</script>

<div
  class="frame"
  role="img"
  aria-label={figure.title}
  bind:clientWidth={room}
  style:height="{scale * printed.height}px"
>
  <div class="picture" style:width="{printed.width}px" style:scale bind:this={canvas}></div>
</div>

<style>
  .frame {
    overflow: hidden;
  }
  .picture {
    margin: 0 auto;
    transform-origin: 0 0;
  }
</style>
