<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Code from '@lucide/svelte/icons/code';
  import History from '@lucide/svelte/icons/history';
  import Play from '@lucide/svelte/icons/play';
  import Square from '@lucide/svelte/icons/square';
  import { tick } from 'svelte';
  import type { MethodInfo } from '../../engine/contract/method';
  import { on, service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Field from '../controls/Field.svelte';
  import Picker from '../controls/Picker.svelte';
  import SplitPane from '../controls/SplitPane.svelte';
  import { shortcutText } from '../shell/commands';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import { analysisActions } from './actions';
  import EarlierRuns from './EarlierRuns.svelte';
  import ResultPane from './ResultPane.svelte';
  import { AnalysisRun } from './run.svelte';
  import { provideSpecSources } from './sources.svelte';
  import { type EditSpec, missingChoices } from './spec';
  import SpecForm from './SpecForm.svelte';

  let { item, method }: { item: ItemOf<'analysis'>; method: MethodInfo } = $props();
  let showsRuns = $state(false);

  const { spec } = $derived(item.body);
  const data = $derived(workspace.item('data', item.body.data));
  const dataSets = $derived(workspace.ofKind('data'));
  const missing = $derived(missingChoices(method, spec));

  const run = new AnalysisRun(() => ({
    id: item.id,
    name: item.name,
    signature: JSON.stringify([spec, data?.body.table]),
    isComplete: missing.length === 0,
    isSlow: method.slow === true,
    isExample: item.body.example !== undefined,
  }));

  const sources = provideSpecSources(() => ({ id: item.id, ...item.body, result: run.outcome?.result }));

  const edit: EditSpec = (next, what) =>
    void workspace.setBody(item, { ...item.body, spec: next }, `change of ${what.toLowerCase()}`, what);

  /** Waits for the form to take in what was being typed. */
  async function runNow(): Promise<void> {
    await tick();
    await run.run();
  }

  $effect(() => on('command', (name) => name === 'run' && runNow()));

  const menu = [
    { label: 'Earlier runs…', icon: History, run: () => (showsRuns = true) },
    { label: 'In R and Stata', icon: Code, run: () => workspace.show('scripts', { id: item.id }, [item.id]) },
    { label: 'About this method', icon: BookOpen, run: () => workspace.show('help', { topic: method.id }) },
  ];
</script>

<ItemHeader {item} {menu} subtitle={item.name.startsWith(method.title) ? undefined : method.title}>
  {#each analysisActions.filter(({ applies }) => applies?.(method) ?? true) as action (action.label)}
    <span class="action">
      <Button quiet icon={action.icon} label={action.label} onclick={() => action.run(item)}>{action.label}</Button>
    </span>
  {/each}
  {#if run.isManual && run.isRunning}
    <Button icon={Square} onclick={() => service.session.cancelItemJobs({ item: item.id })}>Stop</Button>
  {:else if run.isManual}
    <Button primary icon={Play} title="Run ({shortcutText('run')})" disabled={missing.length > 0} onclick={runNow}>
      Run
    </Button>
  {/if}
</ItemHeader>

<SplitPane name="form">
  {#snippet side()}
    <form class="scroll" aria-label="Specification" onsubmit={(event) => event.preventDefault()}>
      {#if dataSets.length > 1 || (!data && dataSets.length > 0)}
        <div class="data">
          <Field label="Data">
            {#snippet children(id)}
              <Picker
                {id}
                value={data?.id}
                choices={dataSets.map(({ id, name }) => ({ value: id, label: name }))}
                onchange={(id) => workspace.setBody(item, { ...item.body, data: id }, 'change of data')}
              />
            {/snippet}
          </Field>
        </div>
      {/if}
      <SpecForm {method} {spec} {edit} table={sources.table} />
    </form>
  {/snippet}
  <ResultPane {item} {method} {run} {missing} {edit} />
</SplitPane>

{#if showsRuns}<EarlierRuns {item} {method} {edit} onclose={() => (showsRuns = false)} />{/if}

<style>
  form {
    padding: 14px 16px 24px;
  }
  .action {
    display: contents;
  }
  @media (max-width: 1120px) {
    .action :global(span) {
      display: none;
    }
  }
  .data {
    margin-bottom: 11px;
  }
</style>
