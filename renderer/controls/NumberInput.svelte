<!-- @component Refuses in place what is no number or is out of bounds. An empty box reports undefined. -->
<script lang="ts">
  import { checkValue, describeShape } from '../../engine/contract/check-options';
  import { attempt, InputError } from '../../engine/contract/errors';
  import type { Bounds } from '../../engine/contract/options';
  import { parseNumber, stepped } from './numbers';
  import TextInput from './TextInput.svelte';

  interface Props extends Bounds {
    value: number | undefined;
    onchange: (value: number | undefined) => unknown;
    integer?: boolean;
    id?: string;
    label?: string;
    placeholder?: string;
  }

  let { value, onchange, integer = false, min, max, above, below, id, label, placeholder }: Props = $props();
  const shape = $derived({ kind: 'number', integer, min, max, above, below } as const);

  function check(text: string): string | undefined {
    if (!text.trim() || !(attempt(() => checkValue(shape, parseNumber(text), '')) instanceof InputError))
      return undefined;
    return `Enter ${describeShape(shape)}${text.includes(',') ? ', with a point for decimals and no commas' : ''}.`;
  }
</script>

<TextInput
  {id}
  {label}
  {placeholder}
  {check}
  value={String(value ?? '')}
  step={(text, direction) => (check(text) || !text ? text : String(stepped(parseNumber(text), direction, shape)))}
  onchange={(text) => onchange(text.trim() ? parseNumber(text) : undefined)}
/>
