<script lang="ts">
  import FolderSync from '@lucide/svelte/icons/folder-sync';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import { counted, listed } from '../../engine/contract/wording';
  import type { Body } from '../../main/service/item-kinds';
  import { figureFormats, tableFormats } from '../../projects/present/formats/choices';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import Empty from '../controls/Empty.svelte';
  import Field from '../controls/Field.svelte';
  import Notice from '../controls/Notice.svelte';
  import Select from '../controls/Select.svelte';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import Builder from './Builder.svelte';
  import FigureFields from './FigureFields.svelte';
  import { lastUpdates, updateLink } from './link-updates.svelte';
  import { choicesOf, toggled } from './lists';
  import NumbersEditor from './NumbersEditor.svelte';

  let { item }: { item: ItemOf<'link'> } = $props();
  const { body } = $derived(item);
  const about = resource(() => ({ folder: body.folder, count: workspace.items.length }), service.links.describe);
  const path = $derived(about.value?.path);
  const last = $derived(lastUpdates.get(item.id));

  const set = (change: Partial<Body<'link'>>): Promise<void> =>
    workspace.setBody(item, { ...body, ...change }, 'change to the linked folder');

  async function choose(): Promise<void> {
    const chosen = await service.files.chooseFolder();
    if (chosen) await service.links.setFolder({ id: item.id, handle: chosen.handle });
  }

  /** What a paper types to use a file. */
  function usage(file: string): string {
    if (file.endsWith('.tex')) return `\\input{${file.slice(0, -4)}}`;
    if (file.endsWith('.bib')) return `\\bibliography{${file.slice(0, -4)}}`;
    return /^figures.*\.(pdf|png)$/.test(file) ? `\\includegraphics{${file}}` : file;
  }
</script>

{#snippet lines(title: string, texts: readonly string[], open: boolean)}
  <Disclosure {title} {open} summary={String(texts.length)}>
    <ul class="code">
      {#each texts as text (text)}<li>{text}</li>{/each}
    </ul>
  </Disclosure>
{/snippet}

<ItemHeader {item} subtitle="Linked folder">
  <Button primary icon={RefreshCw} disabled={!path} onclick={() => updateLink(item.id)}>Update now</Button>
</ItemHeader>

<Builder>
  {#snippet form()}
    <Field label="Folder">
      {#snippet children(id)}
        <div class="row">
          <span class="path grow small" class:soft={!path}>{path ?? 'None on this computer'}</span>
          <Button {id} aria-label="Choose the folder" onclick={choose}>Choose…</Button>
        </div>
      {/snippet}
    </Field>
    <Checkbox label="Update after every change" checked={body.automatic} onchange={(automatic) => set({ automatic })} />
    <Disclosure title="Formats" open>
      <div class="stack">
        <Field label="Tables">
          {#snippet children(id)}
            <Select
              {id}
              value={body.tableFormat}
              choices={choicesOf(tableFormats)}
              onchange={(tableFormat) => set({ tableFormat })}
            />
          {/snippet}
        </Field>
        <Field label="Figures">
          {#snippet children(id)}
            <Select
              {id}
              value={body.figureFormat}
              choices={choicesOf(figureFormats)}
              onchange={(figureFormat) => set({ figureFormat })}
            />
          {/snippet}
        </Field>
        <FigureFields settings={body.figures} onchange={(figures) => set({ figures })} />
        <Checkbox
          label="Greyscale, for print"
          checked={!!body.figures.greyscale}
          onchange={(greyscale) => set({ figures: { ...body.figures, greyscale } })}
        />
      </div>
    </Disclosure>
    <Disclosure title="Numbers for the text" open>
      <NumbersEditor numbers={body.numbers} onchange={(numbers) => set({ numbers })} />
    </Disclosure>
    <Disclosure title="Items" summary={body.omitted.length ? `${body.omitted.length} left out` : 'All'}>
      <div class="stack" style:--gap="4px">
        {#each about.value?.items ?? [] as id (id)}
          <Checkbox
            label={workspace.find(id)?.name ?? ''}
            checked={!body.omitted.includes(id)}
            onchange={(kept) => set({ omitted: toggled(body.omitted, id, !kept) })}
          />
        {/each}
      </div>
    </Disclosure>
  {/snippet}

  {#snippet above()}
    {#if last?.problem}<Notice tone="error" title="The folder was not updated">{last.problem}</Notice>{/if}
    {#each last?.update?.warnings ?? [] as warning (warning)}<Notice tone="warning">{warning}</Notice>{/each}
    {#if last?.update?.abandoned.length}
      <Notice tone="warning" title="No longer kept current">
        Nothing in the project makes {listed(last.update.abandoned, 8)} any more. Delete what the paper does not need.
      </Notice>
    {/if}
  {/snippet}

  {#if last?.update}
    {@const { files, commands } = last.update}
    {@const inFolder = (name: string): string[] =>
      files
        .filter((file) => file.startsWith(name))
        .sort()
        .map(usage)}
    <h2>Updated at {new Date(last.time).toLocaleTimeString()}: {counted(files.length, 'file')}</h2>
    <p class="soft">A paper reads them with these lines.</p>
    {@render lines('Numbers and references', [...inFolder('numbers'), ...inFolder('references')], true)}
    {@render lines(
      'Commands',
      commands.map((command) => `\\${command}`),
      false,
    )}
    {@render lines('Tables', inFolder('tables/'), true)}
    {@render lines('Figures', inFolder('figures/'), true)}
  {:else}
    <Empty icon={FolderSync} title="Keep a paper current">
      Each update writes every table, figure and quoted number into one folder. The file names never change, even when
      you rename an item, so a paper that reads them follows the project.
      {#snippet actions()}
        {#if !path}<Button primary onclick={choose}>Choose a folder…</Button>{/if}
      {/snippet}
    </Empty>
  {/if}
</Builder>

<style>
  p {
    margin: 2px 0 16px;
  }
  .path,
  .code {
    overflow-wrap: anywhere;
  }
  .code {
    font: var(--small) / 1.7 var(--mono);
  }
</style>
