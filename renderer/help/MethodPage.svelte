<script lang="ts">
  import type { MethodInfo } from '../../engine/contract/method';
  import type { Option, ShapeData } from '../../engine/contract/options';
  import Button from '../controls/Button.svelte';
  import { describeValue } from '../../projects/present/form-words';
  import { openExample } from '../shell/open-file';
  import Citations from './Citations.svelte';

  let { method }: { method: MethodInfo } = $props();

  function wordsFor(shape: ShapeData): string[] {
    if (shape.kind === 'choice') return shape.choices.map(({ label }) => label);
    if (shape.kind === 'list') return wordsFor(shape.item);
    if (shape.kind !== 'either') return [];
    return shape.alternatives.flatMap((way) => (way.shape.kind === 'choice' ? wordsFor(way.shape) : way.label));
  }

  const defaultOf = (option: Option): string | undefined =>
    option.default === undefined ? option.auto : describeValue(option.shape, option.default);
</script>

<h2>{method.title}</h2>
<p class="lead">{method.summary}</p>
{#each method.about as paragraph, place (place)}<p>{paragraph}</p>{/each}

<h3>Worked example: {method.example.title}</h3>
<p>{method.example.story}</p>
<p><Button onclick={() => openExample(method.id)}>Open the example</Button></p>

{#if Object.keys(method.roles).length}
  <h3>Variables</h3>
  <dl>
    {#each Object.entries(method.roles) as [name, { label, help, required }] (name)}
      <dt>{label}</dt>
      <dd>
        {help}
        {#if required}<span class="soft">Needed.</span>{/if}
      </dd>
    {/each}
  </dl>
{/if}

<h3>Options</h3>
<dl>
  {#each [...(method.input ? [method.input] : []), ...Object.values(method.options)] as option, place (place)}
    {@const words = wordsFor(option.shape)}
    <dt>{option.label}</dt>
    <dd>
      {option.help}
      {#if words.length}<div class="soft">Choices: {words.join('; ')}.</div>{/if}
      {#if defaultOf(option)}<div class="soft">Default: {defaultOf(option)}.</div>{/if}
    </dd>
  {/each}
</dl>

{#if method.presets?.length}
  <h3>Presets</h3>
  <dl>
    {#each method.presets as { id, label, help, departure } (id)}
      <dt>{label}</dt>
      <dd>{help} <span class="soft">{departure}</span></dd>
    {/each}
  </dl>
{/if}

<h3>What it was checked against</h3>
<p>{method.checkedAgainst}</p>

<h3>References</h3>
<Citations citations={method.citations} />

<style>
  p.lead {
    color: var(--soft);
    font-size: var(--large);
  }
</style>
