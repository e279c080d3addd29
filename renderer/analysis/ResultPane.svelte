<!-- @component The right side of an analysis: its result, or why there is none. -->
<script lang="ts">
  import ChartLine from '@lucide/svelte/icons/chart-line';
  import type { MethodInfo } from '../../engine/contract/method';
  import { patchSpec } from '../../engine/contract/spec';
  import { listed } from '../../engine/contract/wording';
  import { inFormWords } from '../../engine/contract/form-words';
  import { ServiceError } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import Notice from '../controls/Notice.svelte';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import { asList } from '../form/shapes';
  import { notify } from '../shell/notices.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import ResultView from './ResultView.svelte';
  import type { AnalysisRun } from './run.svelte';
  import type { EditSpec } from './spec';

  interface Props {
    item: ItemOf<'analysis'>;
    method: MethodInfo;
    run: AnalysisRun;
    missing: readonly string[];
    edit: EditSpec;
  }

  let { item, method, run, missing, edit }: Props = $props();
  const { spec, example } = $derived(item.body);
  const { outcome, failure, isRunning, job } = $derived(run);
  const isRefusal = $derived(failure instanceof ServiceError && failure.kind === 'input');
  const toChoose = $derived(`Fill in ${listed(missing.map((label) => `“${label}”`))} on the left.`);

  /** A method with a donor pool has an option for this; any other takes it from the sample. */
  function leaveOut(unit: string): void {
    const pool = method.options.exclude;
    const excluded = (): string[] => asList(pool ? spec.options?.exclude : spec.sample?.excludeUnits).map(String);
    const exclude = (units: string[]): void => {
      const list = units.length ? units : undefined;
      edit(
        patchSpec(spec, pool ? { options: { exclude: list } } : { sample: { excludeUnits: list } }),
        `units (${unit})`,
      );
    };
    exclude([...new Set([...excluded(), unit])]);
    const action = { label: 'Put it back', run: () => exclude(excluded().filter((other) => other !== unit)) };
    notify(`Left out ${unit}. It is listed under “${pool?.label ?? 'Sample'}”.`, { action });
  }
</script>

<section class="pane" aria-label="Result" data-method={method.id} aria-busy={isRunning || run.opening}>
  {#if isRunning}<div class="progress"><ProgressBar fraction={job?.fraction} label="Running" /></div>{/if}
  <div class="scroll">
    <div class="page stack">
      {#if example}<p class="story small soft"><b>Worked example.</b> {method.example.story}</p>{/if}
      {#if failure && missing.length === 0}
        <Notice tone="error" title={isRefusal ? 'This specification cannot run' : 'The run failed'}>
          <p>{inFormWords(failure.message, spec, workspace.methods)}</p>
          {#snippet actions()}
            {#each failure instanceof ServiceError ? failure.remedies : [] as { label, patch }, place (place)}
              <Button onclick={() => edit(patchSpec(spec, patch), label)}>{label}</Button>
            {/each}
            {#if !isRefusal}<Button onclick={() => run.run()}>Run again</Button>{/if}
          {/snippet}
        </Notice>
      {:else if outcome?.stale && !isRunning}
        <Notice tone="warning">
          <div class="row">
            <p class="grow">
              This result is stale: the form or the data has changed since it ran. {missing.length ? toChoose : ''}
            </p>
            {#if missing.length === 0}<Button small onclick={() => run.run()}>Run again</Button>{/if}
          </div>
        </Notice>
      {/if}

      {#if outcome}
        {#if failure}<p class="eyebrow">Stale: the last result, from an earlier specification</p>{/if}
        <div class="result" class:stale={outcome.stale} inert={outcome.stale && failure !== undefined}>
          <ResultView {item} {method} {outcome} onunit={leaveOut} />
        </div>
      {:else if missing.length}
        <Empty icon={ChartLine} title={toChoose}>{method.summary}</Empty>
      {:else if isRunning}
        <div class="waiting"><Empty title="Running…">{job?.label}</Empty></div>
      {:else if !failure && !run.opening}
        <Empty icon={ChartLine} title="Ready to run">
          {method.slow ? 'This method can take a while, so it waits for you. ' : ''}You can work elsewhere while it
          runs.
          {#snippet actions()}<Button onclick={() => run.run()}>Run the analysis</Button>{/snippet}
        </Empty>
      {/if}
    </div>
  </div>
</section>

<style>
  .pane {
    position: relative;
    display: flex;
    flex-direction: column;
    height: 100%;
  }
  .page {
    --gap: 16px;
  }
  /* A quick run ends before anything dims or flashes. */
  .progress,
  .waiting {
    animation: appear 0.15s 0.25s backwards;
  }
  .progress {
    --width: 100%;
    position: absolute;
    z-index: 1;
    inset: 0 0 auto;
  }
  .stale {
    opacity: 0.45;
    transition: opacity 0.15s 0.25s;
  }
  .story {
    padding-left: 10px;
    border-left: 2px solid var(--line-strong);
  }
  b {
    font-weight: 600;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
