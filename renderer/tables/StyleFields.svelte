<script lang="ts">
  import { beneathChoices, stylePresets, type TableStyle } from '../../projects/present/layout';
  import Field from '../controls/Field.svelte';
  import NumberInput from '../controls/NumberInput.svelte';
  import Select from '../controls/Select.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import { choicesOf } from '../exporting/lists';

  let {
    style,
    hasTests,
    hasHeadings,
    onchange,
  }: {
    style: TableStyle;
    hasTests: boolean;
    hasHeadings: boolean;
    onchange: (change: Partial<TableStyle>) => unknown;
  } = $props();

  const preset = $derived(
    stylePresets.find((one) =>
      Object.entries(one.style).every(([key, value]) => String(value) === String(style[key as keyof TableStyle])),
    ),
  );
  const presets = $derived([
    ...stylePresets.map(({ id, label }) => ({ value: id, label })),
    ...(preset ? [] : [{ value: '', label: 'Your own' }]),
  ]);

  const levelsIn = (text: string): number[] =>
    [
      ...new Set(
        text
          .split(/[\s,;]+/)
          .filter(Boolean)
          .map(Number),
      ),
    ].sort((a, b) => b - a);

  function check(text: string): string | undefined {
    const levels = levelsIn(text);
    return levels.length <= 5 && levels.every((level) => level > 0 && level < 1)
      ? undefined
      : 'Give up to five levels between 0 and 1, such as 0.05, 0.01.';
  }
</script>

<div class="fields">
  {#if hasTests}
    <div class="wide">
      <Field label="Journal style">
        {#snippet children(id)}
          <Select
            {id}
            value={preset?.id ?? ''}
            choices={presets}
            onchange={(chosen) => onchange(stylePresets.find((one) => one.id === chosen)?.style ?? {})}
          />
        {/snippet}
      </Field>
    </div>
    <Field label="Beneath estimates">
      {#snippet children(id)}
        <Select
          {id}
          value={style.beneath}
          choices={choicesOf(beneathChoices)}
          onchange={(beneath) => onchange({ beneath })}
        />
      {/snippet}
    </Field>
    <Field label="Set in">
      {#snippet children(id)}
        <Select
          {id}
          value={style.beneath === 'interval' ? 'square' : style.brackets}
          disabled={style.beneath === 'interval' || style.beneath === 'none'}
          choices={choicesOf({ round: 'Parentheses', square: 'Brackets' })}
          onchange={(brackets) => onchange({ brackets })}
        />
      {/snippet}
    </Field>
    <Field label="Stars below p of">
      {#snippet children(id)}
        <TextInput
          {id}
          placeholder="No stars"
          value={style.stars.join(', ')}
          {check}
          onchange={(text) => onchange({ stars: levelsIn(text) })}
        />
      {/snippet}
    </Field>
  {/if}
  <Field label="Decimal places">
    {#snippet children(id)}
      <NumberInput
        {id}
        integer
        min={0}
        max={10}
        placeholder="Automatic"
        value={style.digits ?? undefined}
        onchange={(digits) => onchange({ digits: digits ?? null })}
      />
    {/snippet}
  </Field>
  {#if hasHeadings}
    <div class="wide">
      <Field label="Column headings">
        {#snippet children(id)}
          <Select
            {id}
            value={style.headings}
            choices={choicesOf({ both: 'Names and numbers', names: 'Names', numbers: 'Numbers' })}
            onchange={(headings) => onchange({ headings })}
          />
        {/snippet}
      </Field>
    </div>
  {/if}
</div>

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 10px 8px;
  }
  .wide {
    grid-column: span 2;
  }
</style>
