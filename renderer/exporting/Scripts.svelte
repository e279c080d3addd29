<!-- @component The R and Stata scripts that do what an analysis does. -->
<script lang="ts">
  import Code from '@lucide/svelte/icons/code';
  import Copy from '@lucide/svelte/icons/copy';
  import Download from '@lucide/svelte/icons/download';
  import { copy, deliver } from '../client/files';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import Notice from '../controls/Notice.svelte';
  import Header from '../shell/Header.svelte';
  import { workspace } from '../shell/workspace.svelte';

  let { id }: { id: string } = $props();
  const analysis = $derived(workspace.item('analysis', id));
  const scripts = resource(() => analysis && { id, body: analysis.body }, service.replication.scripts);
</script>

<Header title="{analysis?.name ?? 'The analysis'} in R and Stata">
  {#snippet actions()}
    <Button quiet disabled={!analysis} onclick={() => workspace.open(id)}>Back to the analysis</Button>
    <Button
      icon={Download}
      disabled={!scripts.value?.length}
      onclick={() => deliver(service.replication.saveScripts({ id }))}
    >
      Save with their data…
    </Button>
  {/snippet}
</Header>

<div class="scroll">
  <div class="page stack" aria-busy={scripts.loading}>
    {#if scripts.error}<Notice tone="error">{scripts.error.message}</Notice>{/if}
    {#if scripts.value?.length === 0}
      <Empty icon={Code} title="There is no script for this analysis">
        Paneldesk knows no R or Stata package that does it. The method’s reference page says what it was checked
        against.
      </Empty>
    {:else if scripts.value}
      <p class="soft">Each script reads sample.csv: the rows and columns of this analysis, with text as numbers.</p>
    {/if}
    {#each scripts.value ?? [] as { language, packages, text }, place (place)}
      {@const name = packages.length ? `${language}, with ${packages[0]}` : language}
      <section aria-label={name}>
        <div class="row">
          <h2 class="grow">{name}</h2>
          <Button small quiet icon={Copy} onclick={() => copy('the script', text)}>Copy</Button>
        </div>
        <pre>{#each text.trimEnd().split('\n') as line, at (at)}<span class:soft={/^(#|\/\/)/.test(line)}
              >{line + '\n'}</span
            >{/each}</pre>
      </section>
    {/each}
  </div>
</div>

<style>
  .page {
    --gap: 20px;
  }
  pre {
    margin: 6px 0 0;
    padding: 12px 14px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--panel);
    font: var(--small) / 1.6 var(--mono);
    white-space: pre-wrap;
  }
</style>
