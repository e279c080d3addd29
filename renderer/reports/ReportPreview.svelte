<script lang="ts">
  import { figureCaption, type Manuscript, partLabels, withReferences } from '../../projects/present/manuscript';
  import Captioned from '../exporting/Captioned.svelte';
  import FigurePreview from '../exporting/FigurePreview.svelte';

  let { manuscript }: { manuscript: Manuscript } = $props();
  const labels = $derived(partLabels(manuscript));
</script>

<article class="stack">
  <h2>{manuscript.title}</h2>
  {#if manuscript.author}<p class="soft">{manuscript.author}</p>{/if}
  {#each withReferences(manuscript) as part, place (place)}
    {#if part.kind === 'table'}
      <div class="exhibit"><Captioned table={part.table} label={labels[place]} /></div>
    {:else if part.kind === 'figure'}
      <figure class="exhibit">
        <FigurePreview figure={part.figure} settings={part.settings} />
        <figcaption><b>{labels[place]}.</b> {figureCaption(part.figure)}</figcaption>
      </figure>
    {:else if part.kind === 'heading'}
      <h3>{part.text}</h3>
    {:else}
      <p>{part.text}</p>
    {/if}
  {/each}
</article>

<style>
  article {
    --gap: 8px;
    overflow-wrap: anywhere;
  }
  h2 {
    font-size: 24px;
    line-height: 1.2;
  }
  h3 {
    margin-top: 14px;
    font-size: 17px;
  }
  p {
    font-size: 14px;
    line-height: 1.55;
  }
  .exhibit {
    margin: 8px 0;
    overflow-wrap: normal;
  }
  figcaption {
    margin-top: 6px;
  }
  b {
    font-weight: 600;
  }
</style>
