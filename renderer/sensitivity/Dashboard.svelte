<script lang="ts">
  import ChartLine from '@lucide/svelte/icons/chart-line';
  import Download from '@lucide/svelte/icons/download';
  import Gauge from '@lucide/svelte/icons/gauge';
  import Server from '@lucide/svelte/icons/server';
  import { tick } from 'svelte';
  import { type PanelId, panelIds, panelInfo, panelsOf } from '../../engine/contract/dashboard';
  import type { OptionChoice } from '../../engine/contract/spec';
  import { reportFormats, type ReportFormat } from '../../projects/present/formats/choices';
  import { deliver } from '../client/files';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import Menu from '../controls/Menu.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import JobArrayDialog from '../grid/JobArrayDialog.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import { PanelRun, Turns } from './panel-run.svelte';
  import PanelScreen from './PanelScreen.svelte';
  import Summary from './Summary.svelte';
  import TrendsScreen from './TrendsScreen.svelte';

  let { item }: { item: ItemOf<'sensitivity'> } = $props();
  let showsCluster = $state(false);
  let chosen = $state<PanelId | 'summary'>('summary');

  const { settings } = $derived(item.body);
  const analysis = $derived(workspace.item('analysis', item.body.analysis));
  const method = $derived(analysis && workspace.method(analysis.body.spec.method));
  const offered = $derived<PanelId[]>(
    item.body.analysis ? (method ? panelsOf(method, analysis!.body.spec) : []) : ['trends'],
  );
  const tab = $derived(offered.length === 1 ? offered[0] : offered.find((id) => id === chosen));

  function signatureOf(id: PanelId): string | undefined {
    const { m: _m, ...options } = settings[id] ?? {};
    if (!offered.includes(id) || !(analysis || options.pasted)) return undefined;
    return JSON.stringify([options, analysis?.body.spec, workspace.item('data', analysis?.body.data)?.body.table]);
  }

  const turns = new Turns();
  const runs = panelIds.map(
    (id) => new PanelRun(id, () => ({ id: item.id, signature: signatureOf(id), isOpen: tab === id }), turns),
  );
  const run = $derived(runs.find(({ id }) => id === tab));

  const setOptions = (id: PanelId, options: OptionChoice, what: string): Promise<void> =>
    workspace.setBody(
      item,
      { ...item.body, settings: { ...settings, [id]: options } },
      `change of ${what.toLowerCase()}`,
      what,
    );

  /** A panel that has settings was asked for, so exports keep it current. */
  async function start(one: PanelRun): Promise<void> {
    if (one.id === 'calibration' && !settings.calibration) await setOptions(one.id, {}, 'calibration');
    await tick();
    await one.run();
  }

  function closeCluster(): void {
    showsCluster = false;
    void runs.find(({ id }) => id === 'calibration')?.load();
  }

  const exports = Object.entries(reportFormats).map(([format, { label }]) => ({
    label,
    run: () => deliver(service.sensitivity.save({ id: item.id, format: format as ReportFormat })),
  }));
</script>

<ItemHeader {item} subtitle="Sensitivity">
  {#if analysis}<Button quiet icon={ChartLine} onclick={() => workspace.open(analysis.id)}>Analysis</Button>{/if}
  {#if tab === 'calibration'}<Button quiet icon={Server} onclick={() => (showsCluster = true)}>
      Run on a cluster…
    </Button>{/if}
  <Menu icon={Download} entries={exports} disabled={!runs.some(({ panel }) => panel)}>Export</Menu>
</ItemHeader>

{#if showsCluster}<JobArrayDialog piece="placebo law" id={item.id} onclose={closeCluster} />{/if}

{#if offered.length > 1}
  <Tabs
    label="Panels"
    bind:value={() => tab ?? 'summary', (value) => (chosen = value)}
    choices={[
      { value: 'summary', label: 'Summary' },
      ...offered.map((value) => ({ value, label: panelInfo[value].title })),
    ]}
  />
{/if}

{#if offered.length === 0}
  <Empty icon={Gauge} title={analysis ? 'No panel applies to this analysis' : 'Its analysis was deleted'}>
    {analysis ? 'Give it a treatment, or choose other options.' : 'Undo the deletion to see this dashboard again.'}
  </Empty>
{:else}
  {#key tab}
    <div class="scroll" role="tabpanel" aria-label={tab ? panelInfo[tab].title : 'Summary'}>
      {#if !run}
        <Summary
          runs={runs.filter(({ id }) => offered.includes(id))}
          m={settings.trends?.m as number | undefined}
          onopen={(id) => (chosen = id)}
          onrun={start}
        />
      {:else if run.id === 'trends'}
        <TrendsScreen
          {run}
          hasAnalysis={analysis !== undefined}
          values={settings.trends ?? {}}
          onchange={(values, what) => setOptions('trends', values, what)}
        />
      {:else}
        <PanelScreen
          {run}
          spec={analysis?.body.spec}
          values={settings[run.id] ?? {}}
          onchange={(values, what) => setOptions(run.id, values, what)}
          onrun={() => start(run)}
        />
      {/if}
    </div>
  {/key}
{/if}
