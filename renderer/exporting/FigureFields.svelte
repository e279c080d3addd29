<!-- @component The size of an exported figure, and with `figure` its labels. -->
<script lang="ts">
  import type { Figure } from '../../engine/contract/figure';
  import { figureDefaults, figureLimits, type FigureSettings } from '../../projects/present/figure-settings';
  import Field from '../controls/Field.svelte';
  import NumberInput from '../controls/NumberInput.svelte';
  import TextInput from '../controls/TextInput.svelte';

  let {
    settings,
    figure,
    onchange,
  }: { settings: FigureSettings; figure?: Figure; onchange: (settings: FigureSettings) => unknown } = $props();

  const set = (change: FigureSettings): unknown => onchange({ ...settings, ...change });
  const SIZES = [
    ['width', 'Width (inches)', String(figureDefaults.width)],
    ['height', 'Height (inches)', 'Automatic'],
  ] as const;
  const AXES = [
    ['x', 'xLabel', 'Horizontal axis'],
    ['y', 'yLabel', 'Vertical axis'],
  ] as const;
</script>

<div class="sizes">
  {#each SIZES as [key, label, placeholder] (key)}
    <Field {label}>
      {#snippet children(id)}
        <NumberInput
          {id}
          {placeholder}
          {...figureLimits.inches}
          value={settings[key]}
          onchange={(value) => set({ [key]: value })}
        />
      {/snippet}
    </Field>
  {/each}
</div>
{#if figure}
  {#each AXES as [side, key, label] (key)}
    <Field {label} onreset={settings[key] === undefined ? undefined : () => set({ [key]: undefined })}>
      {#snippet children(id)}
        <TextInput {id} value={settings[key] ?? figure[side].label} onchange={(text) => set({ [key]: text })} />
      {/snippet}
    </Field>
  {/each}
{/if}

<style>
  .sizes {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 8px;
  }
</style>
