<!-- @component Where the data came from, and each step since. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import FileSpreadsheet from '@lucide/svelte/icons/file-spreadsheet';
  import Plus from '@lucide/svelte/icons/plus';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import X from '@lucide/svelte/icons/x';
  import { quoted } from '../../../engine/contract/wording';
  import type { Step } from '../../../engine/prepare';
  import { service } from '../../client/service';
  import Button from '../../controls/Button.svelte';
  import Menu from '../../controls/Menu.svelte';
  import Notice from '../../controls/Notice.svelte';
  import { type ItemOf, workspace } from '../../shell/workspace.svelte';
  import { changeSettings, refreshSource, replaceSource } from '../source';
  import { withoutFlags } from '../words';
  import { kindOf, newStep, putStep, type StartStep, stepKinds } from './kinds';

  let { item, onstep }: { item: ItemOf<'data'>; onstep: StartStep } = $props();
  const { source, steps = [], reports = [], roles } = $derived(item.body);
  const changed = $derived(
    workspace
      .ofKind('data')
      .find(({ id, body }) =>
        steps.some((step) => step.kind === 'join' && step.data === id && step.table !== body.table),
      ),
  );
  const entries = $derived(
    Object.entries(stepKinds)
      .filter(([, { blank }]) => blank)
      .map(([kind, { title }]) => ({ label: `${title}…`, run: () => onstep(newStep(kind as Step['kind'], roles)) })),
  );
</script>

<div class="row">
  <h2 class="eyebrow grow">Steps</h2>
  <Menu small icon={Plus} {entries}>Add step</Menu>
</div>
<ol>
  {#if source}
    <li>
      <span class="mark"><FileSpreadsheet size={14} /></span>
      <div class="grow">
        <p class="what">{source.name}</p>
        {#each source.warnings as warning, place (place)}<p class="small soft">{withoutFlags(warning)}</p>{/each}
      </div>
      <Button small icon={RefreshCw} label="Refresh from the file" onclick={() => refreshSource(item)} />
      <Menu
        small
        icon={Ellipsis}
        label="Source file"
        entries={[
          { label: 'Import settings…', run: () => changeSettings(item) },
          { label: 'Replace with another file…', run: () => replaceSource(item) },
        ]}
      />
    </li>
  {/if}
  {#each steps as step, place (place)}
    <li>
      <span class="mark small numeric">{place + 1}</span>
      <button class="grow" title="Change this step" onclick={() => onstep(step, place)}>
        <span class="what">{kindOf(step).describe(step)}</span>
        {#if reports[place]?.notes.length}<span class="small soft">{reports[place].notes.join(' ')}</span>{/if}
        {#each reports[place]?.warnings ?? [] as warning, line (line)}<span class="small warning">
            {warning}
          </span>{/each}
      </button>
      <Button small icon={X} label="Remove step {place + 1}" onclick={() => putStep(item, undefined, place)} />
    </li>
  {/each}
</ol>
{#if steps.length === 0}
  <p class="small soft">
    Filter, compute, reshape or join. Steps can be changed later, and replay when the file is refreshed.
  </p>
{/if}
{#if changed}
  <Notice tone="warning">
    {quoted(changed.name)} has changed since it was joined.
    {#snippet actions()}
      <Button small onclick={() => service.data.setSteps({ id: item.id, steps, label: 'joining again' })}>
        Join again
      </Button>
    {/snippet}
  </Notice>
{/if}

<style>
  ol {
    margin: 0 -8px;
    list-style: none;
  }
  li {
    display: flex;
    align-items: flex-start;
    gap: 2px;
    padding: 4px 4px 4px 6px;
    border-radius: var(--radius);
    overflow-wrap: anywhere;
  }
  li:has(> .grow:is(button):hover) {
    background: var(--hover);
  }
  .mark {
    display: grid;
    flex: none;
    place-items: center start;
    width: 20px;
    height: 24px;
    padding-left: 2px;
    color: var(--faint);
  }
  button > span {
    display: block;
  }
  .what {
    padding-top: 2px;
    font-weight: 500;
  }
  .warning {
    color: var(--warning);
  }
</style>
