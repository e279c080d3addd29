<script lang="ts">
  import type { Citation } from '../../engine/contract/method';
  import { listed } from '../../engine/contract/wording';
  import { sentence } from '../../projects/present/words';

  let { citations }: { citations: readonly Citation[] } = $props();

  const givenFirst = (author: string): string => author.split(', ').reverse().join(' ');
</script>

<ul>
  {#each citations as { authors, year, title, journal }, place (place)}
    <li>
      {listed(authors.map(givenFirst), Infinity)} ({year}). {sentence(title)}
      {#if journal}<i>{journal}</i>.{/if}
    </li>
  {/each}
</ul>

<style>
  li {
    padding-left: 16px;
    text-indent: -16px;
  }
  li + li {
    margin-top: 4px;
  }
</style>
