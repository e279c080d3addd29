<script lang="ts">
  import type { Component } from 'svelte';
  import type { ItemKind } from '../../main/service/item-kinds';
  import type { Item } from '../../projects/store/items';
  import { on } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import { commitTyping } from '../controls/focus';
  import SplitPane from '../controls/SplitPane.svelte';
  import { followLinks } from '../exporting/link-updates.svelte';
  import ImportHost from '../data/import/ImportHost.svelte';
  import { handlers, onShortcut } from './commands';
  import DropTarget from './DropTarget.svelte';
  import JobBar from './JobBar.svelte';
  import Notices from './Notices.svelte';
  import { openFile } from './open-file';
  import { preferences } from './preferences.svelte';
  import { pages, screens } from './screens';
  import Sidebar from './Sidebar.svelte';
  import { workspace } from './workspace.svelte';

  const { view, current, project } = $derived(workspace);

  $effect(() =>
    on('command', (name) => {
      if (name !== 'undo' && name !== 'redo') commitTyping();
      return handlers[name]?.();
    }),
  );
  $effect(() => on('openFile', openFile));
  $effect(followLinks);
  $effect(() => {
    document.documentElement.dataset.theme = preferences.theme;
    document.title = project ? `${project.name} – Paneldesk` : 'Paneldesk';
  });
</script>

<svelte:window onkeydown={onShortcut} onbeforeunload={commitTyping} />

{#snippet screen()}
  {#if 'page' in view}
    {@const Page = pages[view.page] as Component<object>}
    <Page {...view.props} />
  {:else if current && Object.hasOwn(screens, current.kind)}
    {@const Screen = screens[current.kind as ItemKind].component as Component<{ item: Item }>}
    <!-- A keyed block holds on to its item, so a screen's late callbacks never see another's. -->
    {#each [current] as item (item.id)}<Screen {item} />{/each}
  {:else if current}
    <Empty title="Made by a newer release">This item is kept as it is. Update Paneldesk to open it.</Empty>
  {/if}
{/snippet}

{#if workspace.ready}
  <div class="window">
    <SplitPane name="sidebar" width={232} hidden={!project || preferences.get('sidebarHidden', false)}>
      {#snippet side()}<Sidebar />{/snippet}
      <main>
        {#key 'page' in view ? view.page : view.item}
          <svelte:boundary onerror={(error) => console.error(error)}>
            {@render screen()}
            {#snippet failed(error, reset)}
              <Empty title="This screen could not be shown">
                Your project is safe. The fault was: {error instanceof Error ? error.message : error}
                {#snippet actions()}<Button onclick={reset}>Try again</Button>{/snippet}
              </Empty>
            {/snippet}
          </svelte:boundary>
        {/key}
      </main>
    </SplitPane>
    <JobBar />
  </div>
  <DropTarget />
  <ImportHost />
{/if}
<Notices />

<style>
  .window,
  main {
    display: flex;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
</style>
