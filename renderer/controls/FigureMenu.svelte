<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import type { Figure } from '../../engine/contract/figure';
  import { init } from '../../projects/present/chart/echarts';
  import { chartHeight, chartOption } from '../../projects/present/chart/option';
  import { saveFile } from '../client/files';
  import Menu from './Menu.svelte';

  let { figure }: { figure: Figure } = $props();

  function saveSvg(): Promise<void> {
    const size = { width: 640, height: chartHeight(figure) };
    const chart = init(null, undefined, { renderer: 'svg', ssr: true, ...size });
    chart.setOption(chartOption(figure, { style: 'light', still: true, ...size }));
    const svg = chart.renderToSVGString();
    chart.dispose();
    return saveFile(`${figure.id}.svg`, svg);
  }
</script>

<Menu small icon={Download} label="Export {figure.title}" entries={[{ label: 'Save as SVG…', run: saveSvg }]} />
