<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';
  import { moveFocus } from '../controls/focus';
  import SplitPane from '../controls/SplitPane.svelte';
  import Header from '../shell/Header.svelte';
  import { workspace } from '../shell/workspace.svelte';
  import { byFamily, familyNames } from './families';
  import Guide from './Guide.svelte';
  import MethodPage from './MethodPage.svelte';

  /** A method's id; without one, the guide. */
  let { topic }: { topic?: string } = $props();
  const method = $derived(topic ? workspace.method(topic) : undefined);
</script>

{#snippet link(id: string | undefined, title: string)}
  <button
    class="topic"
    aria-current={id === method?.id}
    onclick={() => workspace.show('help', { topic: id })}
    onkeydown={(event) => moveFocus(event, '.topic')}
  >
    {title}
  </button>
{/snippet}

<Header title="Help">
  {#snippet actions()}<Button icon={X} label="Close help" onclick={() => workspace.back()} />{/snippet}
</Header>
<SplitPane name="topics" width={260}>
  {#snippet side()}
    <nav class="scroll" aria-label="Help topics">
      {@render link(undefined, 'Choosing a method')}
      {#each byFamily(workspace.methods) as { family, methods } (family)}
        <h2 class="eyebrow">{familyNames[family]}</h2>
        {#each methods as { id, title } (id)}{@render link(id, title)}{/each}
      {/each}
    </nav>
  {/snippet}
  {#key topic}
    <div class="scroll">
      <article class="page">
        {#if method}<MethodPage {method} />{:else}<Guide />{/if}
      </article>
    </div>
  {/key}
</SplitPane>

<style>
  nav {
    padding: 10px 8px;
  }
  nav h2 {
    margin: 14px 8px 3px;
  }
  .topic {
    display: block;
    width: 100%;
    padding: 4px 8px;
    border-radius: var(--radius);
  }
  .topic:hover {
    background: var(--hover);
  }
  .topic[aria-current='true'] {
    background: var(--accent-wash);
  }
  article {
    max-width: 760px;
    font-size: 13.5px;
    line-height: 1.55;
  }
  article :global(h2) {
    margin: 6px 0;
    font-size: 21px;
    line-height: 1.3;
  }
  article :global(h3) {
    margin: 28px 0 8px;
    font-size: var(--large);
  }
  article :global(p) {
    margin-bottom: 10px;
  }
  article :global(dl) {
    display: grid;
    grid-template-columns: 30% minmax(0, 1fr);
    font-size: var(--text);
  }
  article :global(:is(dt, dd)) {
    padding: 6px 12px 6px 0;
    border-top: 1px solid var(--line);
  }
  article :global(dt) {
    font-weight: 500;
  }
</style>
