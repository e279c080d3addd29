<script lang="ts">
  import type { Citation } from '../../engine/contract/method';
  import { reference } from '../../projects/present/citations';

  let { citations }: { citations: readonly Citation[] } = $props();
</script>

<ul>
  {#each citations as { journal, ...work }, place (place)}
    <li>
      {reference(work)}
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
