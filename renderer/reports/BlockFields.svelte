<script lang="ts">
  import { figureCaption, type Part } from '../../projects/present/manuscript';
  import type { Block } from '../../projects/present/report';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import FigureFields from '../exporting/FigureFields.svelte';
  import { analysisChoices } from '../exporting/lists';
  import { workspace } from '../shell/workspace.svelte';

  interface Props {
    block: Block;
    /** What the block shows in the preview. */
    parts: readonly Part[];
    focused: boolean;
    onchange: (block: Block) => unknown;
  }

  let { block, parts, focused, onchange }: Props = $props();
  let sizing = $state(false);

  const [part] = $derived(parts);
  const draft = $derived(parts.map((one) => ('text' in one ? one.text : '')).join('\n\n'));
  const caption = $derived(
    part?.kind === 'table' ? part.table.title : part?.kind === 'figure' ? figureCaption(part.figure) : '',
  );
</script>

{#if block.kind === 'exhibit'}
  <TextInput
    label="Caption"
    placeholder={caption}
    value={block.caption ?? ''}
    onchange={(text) => onchange({ ...block, caption: text })}
  />
  {#if part?.kind === 'figure'}
    <button class="link small" aria-expanded={sizing} onclick={() => (sizing = !sizing)}>Size and axis labels</button>
    {#if sizing}
      <FigureFields
        figure={part.figure}
        settings={block.settings ?? {}}
        onchange={(settings) => onchange({ ...block, settings })}
      />
    {/if}
  {/if}
{:else if block.kind === 'methods'}
  <MultiPicker
    label="Analyses to describe"
    placeholder="Choose analyses…"
    values={block.analyses.filter((id) => workspace.find(id))}
    choices={analysisChoices()}
    onchange={(analyses) => onchange({ ...block, analyses })}
  />
  {#if block.text === null}
    <button class="link small" onclick={() => onchange({ ...block, text: draft })}>Edit the draft</button>
  {:else}
    <TextInput
      label="Methods paragraph"
      rows={10}
      value={block.text}
      onchange={(text) => onchange({ ...block, text })}
    />
    <p class="small soft">
      Your text no longer follows the analyses.
      <button class="link" onclick={() => onchange({ ...block, text: null })}>Draft it again</button>
    </p>
  {/if}
{:else}
  <TextInput
    label={block.kind === 'text' ? 'Text' : 'Heading'}
    placeholder={block.kind === 'text' ? 'An empty line starts a new paragraph.' : undefined}
    rows={block.kind === 'text' ? 4 : undefined}
    {focused}
    value={block.text}
    onchange={(text) => onchange({ ...block, text })}
  />
{/if}
