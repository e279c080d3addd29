<!-- @component The form of a specification, made from its method's declaration. Call `provideSpecSources` above it. -->
<script lang="ts">
  import { specParts } from '../../engine/contract/check-spec';
  import type { MethodInfo } from '../../engine/contract/method';
  import type { Option } from '../../engine/contract/options';
  import type { Spec } from '../../engine/contract/spec';
  import type { TableInfo } from '../../projects/store/columns';
  import Disclosure from '../controls/Disclosure.svelte';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import OptionFields from '../form/OptionFields.svelte';
  import RoleField from '../form/RoleField.svelte';
  import { type ShapeOf, type Values, withValue } from '../form/shapes';
  import { type EditSpec, presetOf } from './spec';
  import TreatmentField from './TreatmentField.svelte';

  let { method, spec, table, edit }: { method: MethodInfo; spec: Spec; table?: TableInfo; edit: EditSpec } = $props();
  const { roles, options, presets = [] } = $derived(method);
  const preset = $derived(presetOf(method, spec));

  const takesAdoption = $derived(
    roles.treatment && !roles.treatment.required && !roles.treatment.many && roles.unit && roles.time,
  );
  const roleNames = $derived(Object.keys(roles).filter((name) => !(takesAdoption && name === 'cohort')));
  const folded = $derived(roleNames.filter((name) => roles[name].advanced));
  const hasCommonOptions = $derived(presets.length > 0 || Object.values(options).some(({ advanced }) => !advanced));
  const changedCount = $derived(
    folded.filter((name) => spec.columns?.[name]).length +
      Object.keys(spec.options ?? {}).filter((name) => options[name]?.advanced).length,
  );

  const { filter, excludeUnits, from, to } = (specParts.sample.shape as ShapeOf<'record'>).fields;
  const sampleFields = $derived({
    filter: { ...filter, auto: 'All rows, or a formula' },
    ...(roles.unit && { excludeUnits }),
    ...(roles.time && { from, to }),
  });
  const isRestricted = $derived(Object.keys(spec.sample ?? {}).length > 0);

  const setOptions = (values: Values, { label }: Option): void => edit({ ...spec, options: values }, label);

  /** A preset replaces the user's own values of the options that it sets. */
  function setPreset(id: string | undefined): void {
    const set = presetOf(method, { ...spec, preset: id })?.options ?? {};
    const kept = Object.entries(spec.options ?? {}).filter(([name]) => !(name in set));
    edit({ ...spec, preset: id, options: Object.fromEntries(kept) }, 'preset');
  }
</script>

{#snippet roleField(name: string)}
  <div class:half={(name === 'unit' || name === 'time') && roles.unit && roles.time}>
    {#if takesAdoption && name === 'treatment'}
      <TreatmentField {roles} {spec} {table} {edit} />
    {:else}
      <RoleField
        {table}
        role={roles[name]}
        value={spec.columns?.[name]}
        onchange={(value) => edit({ ...spec, columns: withValue(spec.columns, name, value) }, roles[name].label)}
      />
    {/if}
  </div>
{/snippet}

{#if roleNames.length > folded.length || method.input}
  <div class="fields" role="group" aria-label="Variables">
    {#each roleNames.filter((name) => !folded.includes(name)) as name (name)}{@render roleField(name)}{/each}
    {#if method.input}
      <OptionFields
        options={{ input: { ...method.input, default: undefined, required: true } }}
        values={{ input: spec.input }}
        onchange={({ input }, { label }) => edit({ ...spec, input }, label)}
      />
    {/if}
  </div>
{/if}

{#if hasCommonOptions}
  <Disclosure title="Options" open>
    {#if presets.length}
      <Field label="Preset" help={preset?.help ?? presets.map(({ label, help }) => `${label}: ${help}`).join(' ')}>
        {#snippet children(id)}
          <Select
            {id}
            value={spec.preset}
            choices={[
              { value: undefined, label: 'Paneldesk’s defaults' },
              ...presets.map(({ id, label }) => ({ value: id, label })),
            ]}
            onchange={setPreset}
          />
        {/snippet}
      </Field>
    {/if}
    <OptionFields
      {options}
      base={preset?.options}
      values={spec.options}
      only={({ advanced }) => !advanced}
      onchange={setOptions}
    />
  </Disclosure>
{/if}

<Disclosure title="More options" summary={changedCount ? `${changedCount} set` : undefined}>
  {#each folded as name (name)}{@render roleField(name)}{/each}
  <OptionFields
    {options}
    base={preset?.options}
    values={spec.options}
    only={({ advanced }) => advanced === true}
    onchange={setOptions}
  />
  <OptionFields
    options={{ seed: specParts.seed }}
    values={{ ...(spec.seed !== undefined && { seed: spec.seed }) }}
    onchange={({ seed }) => edit({ ...spec, seed: seed as number | undefined }, 'random seed')}
  />
</Disclosure>

{#if roleNames.length}
  <Disclosure title="Sample" summary={isRestricted ? 'restricted' : 'all rows'}>
    <OptionFields
      options={sampleFields}
      values={spec.sample as Values | undefined}
      onchange={(sample) => edit({ ...spec, sample: Object.keys(sample).length ? sample : undefined }, 'sample')}
    />
  </Disclosure>
{/if}

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 11px 8px;
    padding-bottom: 16px;
  }
  .fields > :global(:not(.half)) {
    grid-column: span 2;
  }
</style>
