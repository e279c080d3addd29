<!-- @component Every panel's finding in words, with its main figure. -->
<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import Play from '@lucide/svelte/icons/play';
  import { type PanelId, panelInfo } from '../../engine/contract/dashboard';
  import { withBound } from '../../engine/contract/trend-figures';
  import { counted } from '../../engine/contract/wording';
  import Button from '../controls/Button.svelte';
  import Chart from '../controls/Chart.svelte';
  import type { PanelRun } from './panel-run.svelte';
  import RunStatus from './RunStatus.svelte';

  interface Props {
    runs: readonly PanelRun[];
    m?: number;
    onopen: (id: PanelId) => void;
    onrun: (run: PanelRun) => void;
  }

  let { runs, m, onopen, onrun }: Props = $props();
  const MOST_FINDINGS = 3;
  const CHART_HEIGHT = 230;
</script>

<div class="cards">
  {#each runs as run (run.id)}
    {@const { title, question } = panelInfo[run.id]}
    {@const panel = run.panel && !run.isOutdated ? withBound(run.panel, m) : undefined}
    {@const figure = panel?.figures[0]}
    <section class="card stack" aria-label={title}>
      <div class="row">
        <div class="grow">
          <h2>{title}</h2>
          <p class="small soft">{question}</p>
        </div>
        <Button quiet small after={ArrowRight} aria-label="Open {title}" onclick={() => onopen(run.id)}>Open</Button>
      </div>
      {#if panel}
        <p class="finding">
          {panel.findings[0]} <span class="soft">{panel.findings.slice(1, MOST_FINDINGS).join(' ')}</span>
        </p>
        {#if panel.warnings.length}
          <button class="link small cautions" onclick={() => onopen(run.id)}>
            {counted(panel.warnings.length, 'caution')}
          </button>
        {/if}
      {:else if run.error}
        <p class="soft">{run.error}</p>
      {:else if !run.isBusy}
        <div class="waiting">
          <p class="soft">This reruns the analysis many times, so it waits for you.</p>
          <Button icon={Play} aria-label="Run {title}" onclick={() => onrun(run)}>Run</Button>
        </div>
      {/if}
      <RunStatus {run} />
      {#if figure}
        <div class="chart">
          <Chart {figure} height={Math.max(CHART_HEIGHT, 70 + 17 * (figure.y.categories?.length ?? 0))} />
        </div>
      {/if}
    </section>
  {/each}
</div>

<style>
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr));
    gap: 16px;
    max-width: 1600px;
    margin: 0 auto;
    padding: 20px 20px 40px;
  }
  .card {
    --gap: 10px;
    min-height: 170px;
    padding: 14px 16px 10px;
    border: 1px solid var(--line);
    border-radius: 10px;
  }
  .row {
    align-items: start;
  }
  h2 {
    font-size: var(--large);
    font-weight: 600;
  }
  .finding {
    line-height: 1.5;
    overflow-wrap: anywhere;
  }
  .cautions {
    align-self: start;
    margin-top: -6px;
    color: var(--warning);
  }
  .waiting {
    display: grid;
    flex: 1;
    gap: 10px;
    place-content: center;
    justify-items: center;
    text-align: center;
  }
  .chart {
    margin-block: auto;
  }
</style>
