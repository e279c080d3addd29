<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import type { Figure } from '../../engine/contract/figure';
  import type { FigureSettings } from '../../projects/present/figure-settings';
  import type { FigureFormat } from '../../projects/present/formats/choices';
  import { service } from '../client/service';
  import { deliverExport } from '../exporting/actions';
  import FigureDialog from '../exporting/FigureDialog.svelte';
  import Menu from './Menu.svelte';
  import type { MenuEntry } from './types';

  let { figure }: { figure: Figure } = $props();
  let settings = $state.raw<FigureSettings>({});
  let adjusting = $state(false);

  const save = (format: FigureFormat): Promise<void> =>
    deliverExport(service.exporting.figure({ figure, format, settings }));

  const entries: MenuEntry[] = [
    ...(['pdf', 'svg', 'png'] as const).map((format) => ({
      label: `Save as ${format.toUpperCase()}…`,
      run: () => save(format),
    })),
    { label: 'Save its data as CSV…', run: () => save('csv') },
    'separator',
    { label: 'Size, labels and greyscale…', run: () => (adjusting = true) },
  ];
</script>

<Menu small icon={Download} label="Export {figure.title}" {entries} />
{#if adjusting}<FigureDialog {figure} bind:settings onsave={save} onclose={() => (adjusting = false)} />{/if}
