<script lang="ts">
  import type { Figure } from '../../engine/contract/figure';
  import { figureDefaults, figureLimits, type FigureSettings } from '../../projects/present/figure-settings';
  import { type FigureFormat, figureFormats } from '../../projects/present/formats/choices';
  import Checkbox from '../controls/Checkbox.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import NumberInput from '../controls/NumberInput.svelte';
  import Select from '../controls/Select.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import FigureFields from './FigureFields.svelte';
  import FigurePreview from './FigurePreview.svelte';
  import { choicesOf } from './lists';

  interface Props {
    figure: Figure;
    settings: FigureSettings;
    onsave: (format: FigureFormat) => unknown;
    onclose: () => void;
  }

  let { figure, settings = $bindable(), onsave, onclose }: Props = $props();
  let format = $state<FigureFormat>('pdf');

  const set = (change: FigureSettings): unknown => (settings = { ...settings, ...change });

  function save(): unknown {
    const saving = onsave(format);
    onclose();
    return saving;
  }
</script>

<Dialog title="Export {figure.title}" width={960} accept="Save…" onaccept={save} {onclose}>
  <div class="columns">
    <div class="stack">
      <Field label="Format">
        {#snippet children(id)}
          <Select {id} value={format} choices={choicesOf(figureFormats)} onchange={(chosen) => (format = chosen)} />
        {/snippet}
      </Field>
      {#if format === 'png'}
        <Field label="Dots per inch">
          {#snippet children(id)}
            <NumberInput
              {id}
              integer
              {...figureLimits.dpi}
              placeholder={String(figureDefaults.dpi)}
              value={settings.dpi}
              onchange={(dpi) => set({ dpi })}
            />
          {/snippet}
        </Field>
      {/if}
      <Field label="Title in the picture">
        {#snippet children(id)}
          <TextInput {id} placeholder="None" value={settings.title ?? ''} onchange={(title) => set({ title })} />
        {/snippet}
      </Field>
      <FigureFields {figure} {settings} onchange={set} />
      <Checkbox
        label="Greyscale, for print"
        checked={!!settings.greyscale}
        onchange={(greyscale) => set({ greyscale })}
      />
    </div>
    <div class="preview"><FigurePreview {figure} {settings} /></div>
  </div>
</Dialog>

<style>
  .columns {
    display: grid;
    grid-template-columns: 240px minmax(0, 1fr);
    gap: 20px;
  }
  .preview {
    display: grid;
    align-items: center;
    padding: 12px;
    border-radius: var(--radius);
    background: var(--sidebar);
  }
</style>
