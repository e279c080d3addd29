<!-- @component The control for a value of any declared shape. -->
<script lang="ts">
  import NumberInput from '../controls/NumberInput.svelte';
  import Picker from '../controls/Picker.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import Select from '../controls/Select.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import AnalysisControl from './AnalysisControl.svelte';
  import EitherControl from './EitherControl.svelte';
  import ListControl from './ListControl.svelte';
  import MapControl from './MapControl.svelte';
  import OptionFields from './OptionFields.svelte';
  import { type ControlProps, isRecord } from './shapes';
  import { formSources } from './sources';

  let { shape, ...control }: ControlProps = $props();
  const { value, onchange, label, id, auto } = $derived(control);
  const sources = formSources();
  const text = $derived(value === undefined ? undefined : String(value));
  const autoChoice = $derived(auto === undefined ? [] : [{ value: undefined, label: auto }]);
  const name = $derived(id ? undefined : label);
  const MOST_SEGMENT_LETTERS = 34;
</script>

{#if shape.kind === 'boolean' && auto === undefined}
  <input
    {id}
    type="checkbox"
    aria-label={name}
    checked={value === true}
    onchange={(event) => onchange(event.currentTarget.checked)}
  />
{:else if shape.kind === 'boolean'}
  <Select
    {id}
    label={name}
    {value}
    {onchange}
    choices={[...autoChoice, { value: true, label: 'Yes' }, { value: false, label: 'No' }]}
  />
{:else if shape.kind === 'number'}
  <NumberInput
    {...shape}
    {id}
    label={name}
    placeholder={auto}
    value={typeof value === 'number' ? value : undefined}
    {onchange}
  />
{:else if shape.kind === 'choice'}
  {@const choices = [...autoChoice, ...shape.choices]}
  {#if choices.length <= 3 && choices.map((choice) => choice.label).join('').length <= MOST_SEGMENT_LETTERS}
    <Segmented {label} {choices} value={text} {onchange} />
  {:else}
    <Select {id} label={name} {choices} value={text} {onchange} />
  {/if}
{:else if shape.kind === 'period' || (shape.kind === 'text' && shape.source)}
  {@const source = shape.kind === 'period' ? 'period' : shape.source!}
  <Picker
    {id}
    label={name}
    choices={sources[source]}
    custom={source !== 'column'}
    clearable={auto !== undefined}
    placeholder={auto}
    value={text}
    {onchange}
  />
{:else if shape.kind === 'text'}
  <TextInput
    {id}
    label={name}
    placeholder={auto}
    value={text ?? ''}
    onchange={(typed) => onchange(typed.trim() || undefined)}
  />
{:else if shape.kind === 'analysis'}
  <AnalysisControl {shape} {...control} />
{:else if shape.kind === 'list'}
  <ListControl {shape} {...control} />
{:else if shape.kind === 'map'}
  <MapControl {shape} {...control} />
{:else if shape.kind === 'either'}
  <EitherControl {shape} {...control} />
{:else}
  <div class="record stack" role="group" aria-label={label}>
    <OptionFields
      options={shape.fields}
      values={isRecord(value) ? value : {}}
      onchange={(values) => onchange(auto !== undefined && Object.keys(values).length === 0 ? undefined : values)}
    />
  </div>
{/if}

<style>
  .record {
    --gap: 8px;
    margin: 2px 0 0 2px;
    padding-left: 10px;
    border-left: 2px solid var(--line);
  }
</style>
