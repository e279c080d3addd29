<!-- @component Picks one of the project's analyses. The value is a copy of its specification, so it stands alone. -->
<script lang="ts">
  import type { Json, Spec } from '../../engine/contract/spec';
  import Picker from '../controls/Picker.svelte';
  import { workspace } from '../shell/workspace.svelte';
  import { type ControlProps, isRecord, isSame } from './shapes';
  import { formSources } from './sources';

  let { value, onchange, label, id, auto }: ControlProps = $props();
  const sources = formSources();
  const titleOf = (method: unknown): string | undefined => workspace.method(String(method))?.title;
  const place = $derived(sources.analyses.findIndex(({ spec }) => isSame(spec, value)));
  const ownCopy = $derived(place < 0 && isRecord(value) ? titleOf(value.method) : undefined);
</script>

<Picker
  {id}
  label={id ? undefined : label}
  choices={sources.analyses.map(({ name, spec }, index) => ({
    value: String(index),
    label: name,
    detail: name === titleOf(spec.method) ? undefined : titleOf(spec.method),
  }))}
  value={place < 0 ? ownCopy : String(place)}
  clearable={auto !== undefined}
  placeholder={auto}
  onchange={(picked) => onchange(picked && (sources.analyses[Number(picked)].spec as unknown as Json))}
/>
{#if isRecord(value) && value.method}
  <p class="small soft">
    {ownCopy ? 'A specification of its own, unlike any analysis here.' : 'A copy: pick it again after changing it.'}
    {#if ownCopy}<button type="button" class="link" onclick={() => sources.open?.(value as unknown as Spec)}>
        Open it as an analysis
      </button>{/if}
  </p>
{/if}
