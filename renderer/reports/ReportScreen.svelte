<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { reportFormats } from '../../projects/present/formats/choices';
  import type { ReportLayout } from '../../projects/present/report';
  import { deliver } from '../client/files';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Checkbox from '../controls/Checkbox.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import Field from '../controls/Field.svelte';
  import Menu from '../controls/Menu.svelte';
  import Notice from '../controls/Notice.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import type { MenuEntry } from '../controls/types';
  import { deliverExport } from '../exporting/actions';
  import Builder from '../exporting/Builder.svelte';
  import { choicesOf } from '../exporting/lists';
  import Pending from '../exporting/Pending.svelte';
  import { projectVersion } from '../exporting/project-version.svelte';
  import { commandEntry } from '../shell/commands';
  import ItemHeader from '../shell/ItemHeader.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import BlockList from './BlockList.svelte';
  import ReportPreview from './ReportPreview.svelte';

  let { item }: { item: ItemOf<'report'> } = $props();
  const { id, body } = $derived(item);

  const version = projectVersion(() => id);
  const preview = resource(() => ({ name: item.name, body, version: version.count }), service.reports.preview);

  const set = (change: Partial<ReportLayout>): Promise<void> =>
    workspace.setBody(item, { ...body, ...change }, 'change to the report');

  async function saveFolder(): Promise<void> {
    const chosen = await service.files.chooseFolder();
    if (chosen) await deliverExport(service.reports.saveFolder({ id, handle: chosen.handle }));
  }

  const entries = (): MenuEntry[] => [
    ...(['pdf', 'docx', 'html'] as const).map((format) => ({
      label: `${reportFormats[format].label}…`,
      run: () => deliverExport(service.reports.save({ id, format })),
    })),
    ...(workspace.can.chooseFiles ? [{ label: 'LaTeX folder…', run: saveFolder }] : []),
    { label: 'LaTeX as a ZIP archive…', run: () => deliverExport(service.reports.save({ id, format: 'latex' })) },
    {
      label: 'References as BibTeX…',
      disabled: !preview.value?.manuscript.citations.length,
      run: () => deliver(service.reports.saveBibliography({ id })),
    },
    'separator',
    commandEntry('linkedFolder'),
    commandEntry('replication'),
  ];
</script>

<ItemHeader {item}><Menu icon={Download} {entries}>Export</Menu></ItemHeader>

<Builder>
  {#snippet form()}
    <Field label="Title">
      {#snippet children(id)}<TextInput
          {id}
          placeholder={item.name}
          value={body.title}
          onchange={(title) => set({ title })}
        />{/snippet}
    </Field>
    <Field label="Authors">
      {#snippet children(id)}<TextInput {id} value={body.author} onchange={(author) => set({ author })} />{/snippet}
    </Field>
    <div class="row" style:--gap="14px">
      <Segmented
        label="Paper"
        value={body.paper}
        choices={choicesOf({ a4: 'A4', letter: 'Letter' })}
        onchange={(paper) => set({ paper })}
      />
      <Checkbox label="Greyscale figures" checked={body.greyscale} onchange={(greyscale) => set({ greyscale })} />
    </div>
    <Disclosure title="Contents" open>
      <BlockList
        blocks={body.blocks}
        built={preview.value}
        version={version.count}
        onchange={(blocks) => set({ blocks })}
      />
    </Disclosure>
  {/snippet}
  {#snippet above()}
    <Pending ids={preview.value?.pending ?? []} />
    {#if preview.error}<Notice tone="error">{preview.error.message}</Notice>{/if}
  {/snippet}
  {#if preview.value}<ReportPreview manuscript={preview.value.manuscript} />{/if}
</Builder>
