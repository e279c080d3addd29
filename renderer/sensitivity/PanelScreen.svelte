<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import { tick } from 'svelte';
  import { panelInfo, panelOptions } from '../../engine/contract/dashboard';
  import type { OptionSet } from '../../engine/contract/options';
  import type { OptionChoice, Spec } from '../../engine/contract/spec';
  import { panelFigures } from '../../projects/present/dashboard';
  import { groupFigures } from '../analysis/figure-groups';
  import Figures from '../analysis/Figures.svelte';
  import Button from '../controls/Button.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import { commitTyping } from '../controls/focus';
  import Notice from '../controls/Notice.svelte';
  import type { PanelRun } from './panel-run.svelte';
  import PanelDetails from './PanelDetails.svelte';
  import PanelOptions from './PanelOptions.svelte';
  import RunStatus from './RunStatus.svelte';

  interface Props {
    run: PanelRun;
    spec?: Spec;
    values: OptionChoice;
    onchange: (values: OptionChoice, what: string) => void;
    onrun: () => void;
  }

  let { run, spec, values, onchange, onrun }: Props = $props();
  const { panel } = $derived(run);
  const { source: _source, procedures: _procedures, ...options } = $derived(panelOptions[run.id] as OptionSet);
  const [main, ...others] = $derived(groupFigures(panel ? panelFigures({ ...panel, progress: undefined }) : []));
  // The button stays while new settings load: a click on it is what commits a number being typed.
  const canRun = $derived(
    ['idle', 'loading'].includes(run.status) &&
      !run.error &&
      (run.id === 'calibration' || (run.status === 'idle' && (!panel || panel.progress !== undefined))),
  );
  const isFinished = $derived(panel !== undefined && !panel.progress && !run.isOutdated);

  async function start(): Promise<void> {
    commitTyping();
    await tick();
    onrun();
  }
</script>

<article class="page stack">
  <div class="stack">
    <h2 class="eyebrow">{panelInfo[run.id].question}</h2>
    {#if Object.keys(options).length || canRun}
      <PanelOptions {options} {values} {onchange}>
        {#if run.id === 'calibration' && Object.keys(spec?.sample ?? {}).length}
          <Checkbox
            label="Draw from the whole data set"
            checked={values.source !== undefined}
            onchange={(whole) => onchange({ ...values, source: whole ? {} : undefined }, 'rows to draw from')}
          />
        {/if}
        {#if canRun}<Button primary={!isFinished} icon={Play} onclick={start}>
            {panel && !run.isOutdated ? 'Run again' : 'Run'}
          </Button>{/if}
      </PanelOptions>
    {/if}
    <RunStatus {run} />
    {#if run.error}
      <Notice tone="info">{run.error}</Notice>
    {:else if !panel && run.id === 'calibration'}
      <p class="soft">
        Laws with this study’s timing and treated share are assigned at random to its untreated observations, where the
        true effect is zero. A sound test at 5% rejects under about one in twenty.
      </p>
    {/if}
  </div>
  {#if panel}
    <div class="stack result" class:outdated={run.isOutdated}>
      <div class="findings" aria-live={run.isBusy ? 'off' : 'polite'}>
        {#each panel.findings as finding, place (place)}<p>{finding}</p>{/each}
      </div>
      {#if main}<Figures group={main} />{/if}
      <PanelDetails {panel}>
        {#each others as group (group.key)}<Figures {group} />{/each}
      </PanelDetails>
    </div>
  {/if}
</article>

<style>
  .page {
    --gap: 18px;
  }
  .result {
    --gap: 24px;
  }
  .outdated {
    opacity: 0.45;
  }
  .findings p {
    line-height: 1.5;
    overflow-wrap: anywhere;
  }
  .findings p:first-child {
    font-size: 16px;
    font-weight: 500;
    line-height: 1.4;
  }
  .findings p + p {
    margin-top: 8px;
  }
</style>
