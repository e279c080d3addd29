<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Moon from '@lucide/svelte/icons/moon';
  import Redo from '@lucide/svelte/icons/redo-2';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import Search from '@lucide/svelte/icons/search';
  import Sun from '@lucide/svelte/icons/sun';
  import Undo from '@lucide/svelte/icons/undo-2';
  import { on } from '../client/service';
  import Button from '../controls/Button.svelte';
  import Menu from '../controls/Menu.svelte';
  import type { MenuEntry } from '../controls/types';
  import { commandEntry, runCommand } from './commands';
  import { preferences } from './preferences.svelte';
  import Tree from './Tree.svelte';
  import { workspace } from './workspace.svelte';

  let query = $state('');
  let search = $state<HTMLInputElement>();
  const { project, stale } = $derived(workspace);
  const isDark = $derived(preferences.theme === 'dark');

  $effect(() => on('command', (name) => name === 'search' && search?.select()));

  const entries = (): MenuEntry[] => [
    ...(['newProject', 'openProject', 'openData', 'examples'] as const).map(commandEntry),
    'separator',
    commandEntry('renameProject'),
    ...(workspace.can.chooseFiles ? [commandEntry('saveAs')] : []),
    commandEntry('saveCopy'),
    'separator',
    commandEntry('linkedFolder'),
    commandEntry('replication'),
    'separator',
    commandEntry('closeProject'),
  ];
</script>

<nav aria-label="Project">
  <div class="top row">
    <div class="grow name"><Menu quiet label="Project menu" {entries}>{project?.name}</Menu></div>
    <Button
      icon={Undo}
      label="Undo {project?.undo ?? ''}"
      disabled={!project?.undo}
      onclick={() => runCommand('undo')}
    />
    <Button
      icon={Redo}
      label="Redo {project?.redo ?? ''}"
      disabled={!project?.redo}
      onclick={() => runCommand('redo')}
    />
  </div>
  <label class="search">
    <Search size={14} />
    <input
      class="input"
      type="search"
      placeholder="Search"
      aria-label="Search names, tags, notes and specifications"
      data-typing={query !== ''}
      bind:this={search}
      bind:value={query}
    />
  </label>
  <Tree {query} />
  {#if stale.length}
    <div class="stale stack">
      <Button icon={RefreshCw} onclick={() => runCommand('refreshAll')}>Refresh {stale.length} stale</Button>
    </div>
  {/if}
  <div class="bottom row">
    <Button quiet icon={BookOpen} onclick={() => runCommand('help')}>Help</Button>
    <Button
      icon={isDark ? Sun : Moon}
      label={isDark ? 'Light theme' : 'Dark theme'}
      onclick={() => runCommand(isDark ? 'lightTheme' : 'darkTheme')}
    />
  </div>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    height: 100%;
    background: var(--sidebar);
  }
  .top {
    --gap: 0;
    flex: none;
    height: 46px;
    padding: 0 8px 0 6px;
  }
  .name :global(button.button) {
    max-width: 100%;
    color: var(--ink);
    font-weight: 600;
  }
  .search {
    position: relative;
    margin: 0 8px;
    color: var(--faint);
  }
  .search :global(svg) {
    position: absolute;
    top: 7px;
    left: 8px;
  }
  .search input {
    padding-left: 28px;
    border-color: var(--line);
    color: var(--ink);
  }
  .stale {
    padding: 8px 8px 0;
  }
  .bottom {
    justify-content: space-between;
    padding: 6px 8px 6px 6px;
  }
</style>
