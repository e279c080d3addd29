<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Check from '@lucide/svelte/icons/check';
  import type { Design } from '../../engine/contract/method';
  import { counted } from '../../engine/contract/wording';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import { moveFocus } from '../controls/focus';
  import Notice from '../controls/Notice.svelte';
  import Select from '../controls/Select.svelte';
  import { chooseData } from '../data/open-data';
  import { byFamily, matchMethods } from '../help/families';
  import Header from '../shell/Header.svelte';
  import { workspace } from '../shell/workspace.svelte';

  let { data: id }: { data?: string } = $props();
  let query = $state('');

  const dataSets = $derived(workspace.ofKind('data'));
  const data = $derived(workspace.item('data', id) ?? dataSets.at(-1));
  const outline = resource(() => data && { table: data.body.table, roles: data.body.roles }, service.methods.outline);
  const { design, problem, misfits = {} } = $derived<Partial<NonNullable<typeof outline.value>>>(outline.value ?? {});
  const found = $derived(matchMethods(workspace.methods, query));

  function describe({ units, periods, balanced, treatment }: Design): string {
    const parts = [
      units > 0 && counted(units, 'unit'),
      counted(periods, 'period'),
      units > 0 && (balanced ? 'balanced' : 'unbalanced'),
    ];
    if (treatment?.switchesOff) parts.push('treatment switches off');
    else if (treatment) parts.push(`${treatment.treatedUnits} treated at ${counted(treatment.cohorts, 'date')}`);
    return parts.filter(Boolean).join(' · ');
  }

  async function create(method: string): Promise<void> {
    workspace.open((await service.analyses.create({ data: data?.id, spec: { method } })).id);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && query && found.length) void create(found[0].id);
    else if (event.key === 'ArrowDown') moveFocus(event, '.method');
  }
</script>

<Header title="Choose a method">
  {#if dataSets.length > 1}
    <Select
      label="Data"
      value={data?.id}
      choices={dataSets.map(({ id, name }) => ({ value: id, label: name }))}
      onchange={(chosen) => workspace.show('chooser', { data: chosen })}
    />
  {/if}
  {#if design}<span class="small soft truncate">{describe(design)}</span>{/if}
  {#snippet actions()}
    <input
      class="input"
      type="search"
      placeholder="Search by name or author"
      aria-label="Search methods"
      data-typing={query !== ''}
      bind:value={query}
      {onkeydown}
      {@attach (input) => input.focus()}
    />
  {/snippet}
</Header>

<div class="scroll">
  <div class="page stack">
    {#if !data}
      <Notice>
        <p>The project has no data yet. Open a file to see which methods fit it.</p>
        {#snippet actions()}<Button onclick={chooseData}>Open data…</Button>{/snippet}
      </Notice>
    {:else if outline.error || (outline.value && !design)}
      <Notice tone={problem || outline.error ? 'warning' : 'info'}>
        <p>
          {outline.error?.message ??
            problem ??
            'Declare the unit, time and treatment to see which methods fit this data.'}
        </p>
        {#snippet actions()}<Button onclick={() => workspace.open(data.id)}>Go to {data.name}</Button>{/snippet}
      </Notice>
    {:else if design && !design.treatment && !query}
      <Notice>
        <div class="row">
          <p class="grow">
            To study a policy, declare its treatment on the data set, or choose it in the method’s form.
          </p>
          <Button small onclick={() => workspace.open(data.id)}>Declare it</Button>
        </div>
      </Notice>
    {/if}
    {#each byFamily(found) as { question, methods } (question)}
      <section>
        <h2>{question}</h2>
        <ul>
          {#each methods as { id, title, summary } (id)}
            {@const misfit = misfits[id]}
            <li class:misfit class:closest={query.trim() && id === found[0].id}>
              <button class="method" onclick={() => create(id)} onkeydown={(event) => moveFocus(event, '.method')}>
                <span class="title">{title}</span>
                <span class="small soft grow">{summary}</span>
                {#if misfit}
                  <span class="verdict small">{misfit}</span>
                {:else}
                  <span class="verdict small row" class:unknown={!design}><Check size={13} /> Fits this data</span>
                {/if}
              </button>
              <span class="about">
                <Button
                  small
                  icon={BookOpen}
                  label="About this method"
                  onclick={() => workspace.show('help', { topic: id })}
                />
              </span>
            </li>
          {/each}
        </ul>
      </section>
    {:else}
      <p class="soft">No method matches “{query}”.</p>
    {/each}
  </div>
</div>

<style>
  input {
    width: 220px;
  }
  .page {
    --gap: 26px;
    max-width: 1120px;
  }
  h2 {
    margin-bottom: 10px;
    font-size: 14px;
  }
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(280px, 1fr));
    gap: 10px;
  }
  li {
    position: relative;
  }
  .method {
    display: flex;
    flex-direction: column;
    gap: 3px;
    width: 100%;
    height: 100%;
    padding: 11px 13px;
    border: 1px solid var(--line);
    border-radius: 8px;
  }
  .closest .method,
  .method:hover {
    border-color: var(--accent);
  }
  .title {
    padding-right: 22px;
    font-weight: 600;
  }
  .verdict {
    --gap: 4px;
    margin-top: 4px;
    color: var(--success);
  }
  .unknown {
    visibility: hidden;
  }
  .misfit .method {
    background: var(--panel);
  }
  .misfit .title {
    color: var(--soft);
  }
  .misfit .verdict {
    color: var(--warning);
  }
  .about {
    position: absolute;
    top: 8px;
    right: 8px;
  }
</style>
