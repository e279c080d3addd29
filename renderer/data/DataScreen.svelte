<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { role } from '../../engine/contract/roles';
  import { counted } from '../../engine/contract/wording';
  import type { Step } from '../../engine/prepare';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Menu from '../controls/Menu.svelte';
  import Notice from '../controls/Notice.svelte';
  import SplitPane from '../controls/SplitPane.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import RoleField from '../form/RoleField.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import { declare, ROLE_TAGS } from './column-menu';
  import DataTab from './DataTab.svelte';
  import DesignTab from './DesignTab.svelte';
  import { exportData } from './source';
  import { loadOutline, type StartStep } from './steps/kinds';
  import StepDialog from './steps/StepDialog.svelte';
  import StepList from './steps/StepList.svelte';
  import SummaryTab from './SummaryTab.svelte';

  let { item }: { item: ItemOf<'data'> } = $props();
  let tab = $state('data');
  let editing = $state.raw<{ step: Step; place: number }>();
  const { table, roles } = $derived(item.body);
  const info = resource(() => ({ table }), service.methods.columns);
  const outline = resource(() => table, loadOutline);
  const glance = resource(
    () => (roles.time && (roles.unit || roles.cohort) ? { table, roles } : undefined),
    service.data.glance,
  );
  const warnings = $derived(
    glance.error ? 1 : (glance.value?.findings.filter(({ severity }) => severity === 'warning').length ?? 0),
  );

  const startStep: StartStep = (step, place = item.body.steps?.length ?? 0) => (editing = { step, place });
</script>

<ItemHeader
  {item}
  subtitle={info.value && `${counted(info.value.rows, 'row')}, ${counted(info.value.columns.length, 'column')}`}
>
  <Menu
    entries={[
      { label: 'Save as CSV', run: () => exportData(item, 'csv') },
      { label: 'Save as Stata (.dta)', run: () => exportData(item, 'dta') },
    ]}
  >
    Export data
  </Menu>
  <Button primary icon={Plus} onclick={() => workspace.show('chooser', { data: item.id })}>New analysis</Button>
</ItemHeader>
<SplitPane name="data">
  {#snippet side()}
    <div class="scroll">
      <section class="stack" aria-label="Panel">
        <h2 class="eyebrow">Panel</h2>
        <div class="roles">
          {#each Object.keys(ROLE_TAGS) as (keyof typeof ROLE_TAGS)[] as name (name)}
            <div class:wide={name === 'cohort' || name === 'treatment'}>
              <RoleField
                role={{ ...role[name], required: false }}
                table={info.value}
                value={roles[name]}
                onchange={(column) => declare(item, name, column)}
              />
            </div>
          {/each}
        </div>
      </section>
      <section class="stack" aria-label="Steps"><StepList {item} onstep={startStep} /></section>
    </div>
  {/snippet}
  <Tabs
    label="View"
    bind:value={tab}
    choices={[
      { value: 'data', label: 'Data' },
      { value: 'design', label: 'Design', detail: warnings ? counted(warnings, 'warning') : undefined },
      { value: 'summary', label: 'Summary' },
    ]}
  />
  {#if tab === 'design'}
    <DesignTab {item} {glance} onstep={startStep} />
  {:else if tab === 'summary'}
    <SummaryTab {item} info={info.value} />
  {:else if outline.value}
    <DataTab {item} outline={outline.value} onstep={startStep} />
  {:else if outline.error}
    <div class="problem"><Notice tone="error">{outline.error.message}</Notice></div>
  {/if}
</SplitPane>

{#if editing}<StepDialog {item} {...editing} onclose={() => (editing = undefined)} />{/if}

<style>
  section,
  .problem {
    --gap: 8px;
    padding: 14px 16px;
  }
  section + section {
    border-top: 1px solid var(--line);
  }
  .roles {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 10px;
  }
  .wide {
    grid-column: span 2;
  }
</style>
