<!-- @component The fields of declared options. `values` holds only what the user set; `base` (a preset) lies under it. -->
<script lang="ts">
  import { holds, type Option, type OptionSet } from '../../engine/contract/options';
  import type { Json } from '../../engine/contract/spec';
  import Field from '../controls/Field.svelte';
  import ShapeControl from './ShapeControl.svelte';
  import { defaultsOf, isSame, type Values, withValue } from './shapes';

  interface Props {
    options: OptionSet;
    values: Values | undefined;
    base?: Values;
    onchange: (values: Values, changed: Option) => void;
    /** Which of the options to show here. */
    only?: (option: Option) => boolean;
  }

  let { options, values = {}, base, onchange, only = () => true }: Props = $props();
  const fallbacks = $derived({ ...defaultsOf(options), ...base });
  const current = $derived({ ...fallbacks, ...values });
  const isSet = (name: string): boolean => values[name] !== undefined && !isSame(values[name], fallbacks[name]);
  // An option that is set stays in view, so that nothing unseen shapes a result.
  const shown = $derived(
    Object.entries(options).filter(([name, option]) => only(option) && (holds(option.when, current) || isSet(name))),
  );

  /** A change also clears the options that it hides. */
  function set(name: string, value: Json | undefined): void {
    const next = withValue(values, name, isSame(value, fallbacks[name]) ? undefined : value);
    const isHidden = (other: string): boolean =>
      other !== name && holds(options[other]?.when, current) && !holds(options[other]?.when, { ...fallbacks, ...next });
    onchange(Object.fromEntries(Object.entries(next).filter(([other]) => !isHidden(other))), options[name]);
  }
</script>

{#each shown as [name, { shape, label, help, auto, required }] (name)}
  {@const isOptional = fallbacks[name] === undefined && !required}
  <Field
    {label}
    {help}
    inline={shape.kind === 'boolean' && !isOptional}
    missing={required && current[name] === undefined}
    onreset={isSet(name) && !required ? () => set(name, undefined) : undefined}
  >
    {#snippet children(id)}
      <ShapeControl
        {id}
        {shape}
        {label}
        auto={isOptional ? (auto ?? 'None') : undefined}
        value={current[name] ?? undefined}
        onchange={(value) => set(name, value)}
      />
    {/snippet}
  </Field>
{/each}
