<!-- @component Picks one of the project's analyses. The value is a copy of its specification, so it stands alone. -->
<script lang="ts">
  import type { Json } from '../../engine/contract/spec';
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
{#if ownCopy}
  <p class="small soft">
    This is a saved specification that no analysis in the project now matches. Pick one to replace it.
  </p>
{/if}
