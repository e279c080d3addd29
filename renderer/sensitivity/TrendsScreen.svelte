<script lang="ts">
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import Play from '@lucide/svelte/icons/play';
  import { panelInfo, panelOptions } from '../../engine/contract/dashboard';
  import { choice } from '../../engine/contract/options';
  import type { OptionChoice } from '../../engine/contract/spec';
  import { nearestBound, withBound } from '../../engine/contract/trend-figures';
  import { describeBound } from '../../engine/contract/trends';
  import { rounded } from '../../engine/contract/wording';
  import { panelFigures } from '../../projects/present/dashboard';
  import Button from '../controls/Button.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import Empty from '../controls/Empty.svelte';
  import FigureView from '../controls/FigureView.svelte';
  import Notice from '../controls/Notice.svelte';
  import BoundSlider from './BoundSlider.svelte';
  import type { PanelRun } from './panel-run.svelte';
  import PanelDetails from './PanelDetails.svelte';
  import PanelOptions from './PanelOptions.svelte';
  import type { Pasted } from './paste';
  import PasteDialog from './PasteDialog.svelte';
  import RunStatus from './RunStatus.svelte';

  interface Props {
    run: PanelRun;
    hasAnalysis: boolean;
    values: OptionChoice;
    onchange: (values: OptionChoice, what: string) => void;
  }

  let { run, hasAnalysis, values, onchange }: Props = $props();
  let isPasting = $state(false);
  /** Follows the slider at every move; it is saved when the slider is let go. */
  let m = $derived(values.m as number | undefined);

  const { restriction, target, sign, monotone, window, range } = panelOptions.trends;
  const trends = $derived(run.panel?.trends);
  const shown = $derived(run.panel && withBound({ ...run.panel, progress: undefined }, m));
  const bound = $derived(trends && (trends.curve.rows[nearestBound(trends, m)].m as number));
  const periods = $derived(trends?.curve.event.slice(trends.curve.event.findIndex((row) => row.reference) + 1) ?? []);
  /** One list, where the declaration offers a summary or any period. */
  const targets = $derived(
    choice({
      first: 'First treated period',
      average: 'Average of the treated periods',
      ...Object.fromEntries(
        [...periods.map(({ term }) => term), ...(typeof values.target === 'number' ? [values.target] : [])].map(
          (period) => [`period ${period}`, `Period ${period}`],
        ),
      ),
    }),
  );

  function change(next: OptionChoice, what: string): void {
    const period = /^period (.*)/.exec(String(next.target));
    // M has other units under another restriction.
    const reset = next.restriction === values.restriction ? {} : { m: undefined, range: undefined };
    onchange({ ...next, ...(period && { target: Number(period[1]) }), ...reset }, what);
  }

  function paste(pasted: Pasted | undefined): void {
    onchange({ restriction: values.restriction, pasted }, 'estimates');
    isPasting = false;
  }
</script>

{#if !hasAnalysis && !values.pasted}
  <Empty icon={ClipboardPaste} title="Check an event study from elsewhere">
    Paste its estimates and their covariance matrix, from R, Stata or a spreadsheet.
    {#snippet actions()}<Button primary onclick={() => (isPasting = true)}>Paste estimates…</Button>{/snippet}
  </Empty>
{:else}
  <article class="page stack">
    <h2 class="eyebrow">{panelInfo.trends.question}</h2>
    <div class="choices">
      <PanelOptions
        options={{ restriction, target: { ...target, shape: targets } }}
        values={typeof values.target === 'number' ? { ...values, target: `period ${values.target}` } : values}
        onchange={change}
      >
        <Button quiet icon={ClipboardPaste} onclick={() => (isPasting = true)}>
          {values.pasted ? 'Edit pasted estimates…' : 'Paste estimates…'}
        </Button>
        {#if !run.isBusy && !run.error && (!run.panel || run.panel.progress)}
          <Button primary icon={Play} onclick={() => run.run()}>Run</Button>
        {/if}
      </PanelOptions>
      <Disclosure
        title="Sign, direction and range"
        open={['sign', 'monotone', 'window', 'range'].some((name) => values[name] !== undefined)}
      >
        <PanelOptions options={{ sign, monotone, window, range }} {values} onchange={change} />
      </Disclosure>
    </div>
    {#if hasAnalysis && values.pasted}
      <Notice>
        These are pasted estimates, not those of the analysis.
        {#snippet actions()}<Button small onclick={() => paste(undefined)}>Use the analysis’s own</Button>{/snippet}
      </Notice>
    {/if}
    {#if run.error}<Notice tone="error">{run.error}</Notice>{/if}
    {#if !shown || run.panel?.progress}<RunStatus {run} />{/if}

    {#if run.panel && shown && trends && bound !== undefined}
      <div class="stack result" class:outdated={run.isOutdated}>
        <p class="headline" aria-label="Breakdown value">{shown.findings[0]}</p>
        <div class="stack dial">
          <BoundSlider
            {bound}
            range={trends.range}
            breakdown={trends.curve.breakdown}
            oninput={(value) => (m = value)}
            onchange={(value) => onchange({ ...values, m: value }, 'bound')}
          />
          <div>
            <output class="numeric" aria-label="Robust interval">{shown.findings[1]}</output>
            <p class="soft numeric">{describeBound(trends.curve.bound, rounded(bound))}</p>
          </div>
        </div>
        <div class="figures">
          {#each panelFigures(shown) as figure (figure.id)}<FigureView {figure} small height={320} />{/each}
        </div>
        <PanelDetails panel={run.panel} />
      </div>
    {/if}
  </article>
{/if}

{#if isPasting}<PasteDialog
    pasted={values.pasted as Pasted | undefined}
    onaccept={paste}
    onclose={() => (isPasting = false)}
  />{/if}

<style>
  .page {
    max-width: 1240px;
  }
  .choices > :global(.options) {
    margin-bottom: 14px;
  }
  .choices > :global(.options > :first-child) {
    flex-basis: 350px;
  }
  .result {
    --gap: 18px;
  }
  .outdated {
    opacity: 0.45;
  }
  .headline {
    font-size: 16px;
    font-weight: 500;
    line-height: 1.4;
  }
  .dial {
    --gap: 4px;
    padding: 12px 16px;
    border-radius: 10px;
    background: var(--panel);
  }
  output {
    font-weight: 500;
  }
  .figures {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr));
    gap: 20px 28px;
  }
</style>
