<!-- @component A list of numbers as one line, or a list of such lists as a block that takes a paste from a spreadsheet. -->
<script lang="ts">
  import { describeShape } from '../../engine/contract/check-options';
  import type { Json } from '../../engine/contract/spec';
  import { parseNumbers } from '../controls/numbers';
  import TextInput from '../controls/TextInput.svelte';
  import { fits } from '../../projects/present/form-words';
  import { asList, type ControlProps, type ShapeOf } from './shapes';

  let { shape, value, onchange, label, id, auto }: ControlProps<ShapeOf<'list'>> = $props();
  const isBlock = $derived(shape.item.kind === 'list');
  const items = $derived(asList(value));
  const example = $derived(
    isBlock ? 'One row on each line' : shape.maxLength === 2 ? 'Two numbers, as in 1, 4' : 'As in 1, 2, 5 or 1:5',
  );

  const parse = (text: string): Json =>
    isBlock
      ? text
          .split(/[\n;]|\]\s*,/)
          .map(parseNumbers)
          .filter((row) => row.length > 0)
      : parseNumbers(text);

  function check(text: string): string | undefined {
    if (!text.trim() || fits(shape, parse(text))) return undefined;
    return `Enter ${describeShape(shape)}, with a point for decimals.`;
  }
</script>

<TextInput
  {id}
  {check}
  label={id ? undefined : label}
  placeholder={auto && auto !== 'None' ? auto : example}
  rows={isBlock ? Math.max(2, Math.min(8, items.length)) : undefined}
  mono={isBlock}
  value={isBlock ? items.map((row) => asList(row).join(', ')).join('\n') : items.join(', ')}
  onchange={(text) => onchange(text.trim() ? parse(text) : auto === undefined && !shape.minLength ? [] : undefined)}
/>
