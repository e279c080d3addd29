<script lang="ts">
  import type { Step } from '../../../engine/prepare';
  import Field from '../../controls/Field.svelte';
  import MultiPicker from '../../controls/MultiPicker.svelte';
  import Picker from '../../controls/Picker.svelte';
  import Select from '../../controls/Select.svelte';
  import type { Choice } from '../../controls/types';
  import FormulaEditor from './FormulaEditor.svelte';
  import JoinForm from './JoinForm.svelte';
  import { choicesOf, type Outline } from './kinds';
  import RecodeRules from './RecodeRules.svelte';

  interface Props {
    step: Step;
    /** The table that the step starts from. */
    input: Outline;
    /** The data set's id. */
    self: string;
    change: (patch: object) => void;
  }

  let { step, input, self, change }: Props = $props();
  const all = $derived(choicesOf(input));
  const values = $derived(step as Record<string, unknown>);
</script>

<!-- A field with a placeholder is optional: empty, it is left out of the step. -->
{#snippet text(key: string, label: string, placeholder?: string)}
  <Field {label}>
    {#snippet children(id)}
      <input
        {id}
        {placeholder}
        class="input"
        autocomplete="off"
        spellcheck="false"
        value={values[key] ?? ''}
        oninput={({ currentTarget: { value } }) =>
          change({ [key]: placeholder && !value.trim() && key !== 'label' ? undefined : value })}
      />
    {/snippet}
  </Field>
{/snippet}

{#snippet column(key: string, label: string, placeholder?: string, choices: Choice[] = all)}
  <Field {label}>
    {#snippet children(id)}
      <Picker
        {id}
        {choices}
        {placeholder}
        clearable={Boolean(placeholder)}
        value={(values[key] as string) || undefined}
        onchange={(name) => change({ [key]: name, ...(step.kind === 'rename' && { name }) })}
      />
    {/snippet}
  </Field>
{/snippet}

{#snippet columns(key: string, label: string, placeholder?: string)}
  <Field {label}>
    {#snippet children(id)}
      <MultiPicker
        {id}
        choices={all}
        placeholder={placeholder ?? 'Choose…'}
        values={(values[key] as string[]) ?? []}
        onchange={(names) => change({ [key]: placeholder && names.length === 0 ? undefined : names })}
      />
    {/snippet}
  </Field>
{/snippet}

{#snippet choice(key: string, label: string, named: Record<string, string>)}
  <Field {label}>
    {#snippet children(id)}
      <Select
        {id}
        value={values[key] ?? Object.keys(named)[0]}
        choices={Object.entries(named).map(([value, name]) => ({ value, label: name }))}
        onchange={(value) => change({ [key]: value })}
      />
    {/snippet}
  </Field>
{/snippet}

{#if step.kind === 'filter'}
  <FormulaEditor
    label="Keep rows where"
    example="year >= 2000 and region in (&quot;North&quot;, &quot;West&quot;)"
    value={step.formula}
    columns={all}
    onchange={(formula) => change({ formula })}
  />
{:else if step.kind === 'compute'}
  {@render text('name', 'Name')}
  <FormulaEditor
    label="Formula"
    example="log(income / population)"
    value={step.formula}
    columns={all}
    onchange={(formula) => change({ formula })}
  />
  {@render text('label', 'Label', 'For plots and tables')}
{:else if step.kind === 'recode'}
  {@render column('column', 'Column')}
  {#if step.column}<RecodeRules
      table={input.table}
      column={step.column}
      rules={step.rules}
      onchange={(rules) => change({ rules })}
    />{/if}
  {@render choice('others', 'Other values', { keep: 'Stay as they are', missing: 'Become missing' })}
  {@render text('into', 'Into a new column', 'No, replace this one')}
{:else if step.kind === 'treatment'}
  {@render column('start', 'Start date or period')}
  {@render column('time', 'Time column')}
  {@render choice('partial', 'A period that the start falls within', {
    treated: 'Counts as treated',
    untreated: 'Counts as untreated',
  })}
  {@render text('name', 'Name')}
{:else if step.kind === 'reshape'}
  {@render columns('columns', 'Columns to turn into rows', `All ${input.wide.length} named for a period`)}
  {@render text('timeName', 'Name for the periods')}
  {@render column(
    'spread',
    'A column for each value of',
    'Nothing: one column of values',
    input.keys.map((name) => ({ value: name, label: name })),
  )}
  {#if !step.spread}{@render text('valueName', 'Name for the values')}{/if}
{:else if step.kind === 'join'}
  <JoinForm {step} {input} {self} {change} />
  {@render choice('keep', 'Rows with no match', { all: 'Stay, with missing values', matched: 'Are dropped' })}
{:else if step.kind === 'collapse'}
  {@render columns('by', 'One row for each')}
  {@render column('weights', 'Weights', 'None')}
{:else if step.kind === 'balance'}
  {@render choice('how', 'How', {
    dropUnits: 'Drop incomplete units',
    dropPeriods: 'Drop incomplete periods',
    fill: 'Add rows of missing values',
  })}
  {#if step.how !== 'fill'}{@render columns('columns', 'A row counts only with values in', 'Any row counts')}{/if}
  {@render column('unit', 'Unit column')}
  {@render column('time', 'Time column')}
{:else if step.kind === 'rename'}
  {@render column('column', 'Column')}
  {@render text('name', 'Name')}
  {@render text('label', 'Label', 'For plots and tables')}
{:else if step.kind === 'drop'}
  {@render columns('columns', 'Columns')}
{/if}
