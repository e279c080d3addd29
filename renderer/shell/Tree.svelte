<script lang="ts">
  import Folder from '@lucide/svelte/icons/folder';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import Star from '@lucide/svelte/icons/star';
  import Unknown from '@lucide/svelte/icons/file';
  import { SvelteSet } from 'svelte/reactivity';
  import type { Item, ItemFields } from '../../projects/store/items';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import { moveFocus } from '../controls/focus';
  import MenuList from '../controls/MenuList.svelte';
  import type { Icon } from '../controls/types';
  import { itemMenu, remove, rename } from './item-actions';
  import { screens } from './screens';
  import { byFolder, positionBefore, search, select } from './tree';
  import { workspace } from './workspace.svelte';

  let { query }: { query: string } = $props();
  let menuAt = $state.raw<DOMRect>();
  let dragged = $state.raw<Item>();
  let over = $state<string>();
  const closed = new SvelteSet<string>();

  const { selection } = $derived(workspace);
  const currentId = $derived(workspace.current?.id);
  const selected = $derived(workspace.items.filter(({ id }) => selection.includes(id)));
  const found = $derived(search(workspace.items, query));
  const sections = $derived(
    [
      ...Object.entries(screens).map(([kind, screen]) => ({
        ...screen,
        items: found.filter((item) => item.kind === kind),
      })),
      {
        section: 'Other',
        icon: Unknown,
        add: undefined,
        items: found.filter(({ kind }) => !Object.hasOwn(screens, kind)),
      },
    ]
      .filter(({ add, items }) => items.length > 0 || (add && !query))
      .map((section) => ({ ...section, folders: byFolder(section.items) })),
  );

  function click({ id }: Item, { ctrlKey, metaKey, shiftKey }: MouseEvent): void {
    const order = sections.flatMap(({ folders }) => folders.flatMap(({ items }) => items.map((item) => item.id)));
    const [from, to] = [order.indexOf(selection[0]), order.indexOf(id)];
    if (ctrlKey || metaKey)
      select(selection.includes(id) ? selection.filter((other) => other !== id) : [...selection, id]);
    else if (shiftKey && from >= 0) select(order.slice(Math.min(from, to), Math.max(from, to) + 1));
    else select([id]);
  }

  function keydown(item: Item, event: KeyboardEvent): void {
    if (event.key === 'F2') void rename(item);
    else if (event.key === 'Delete') void remove(selection.includes(item.id) ? selected : [item]);
    else moveFocus(event, '.tree .entry');
  }

  function contextMenu({ id }: Item, event: MouseEvent): void {
    event.preventDefault();
    if (!selection.includes(id)) select([id]);
    menuAt = new DOMRect(event.clientX, event.clientY);
  }

  /** The handlers of a row that takes drops of items like `sibling`. */
  const dropZone = (key: string, sibling: Item, fields: () => ItemFields): object => ({
    ondragover(event: DragEvent) {
      if (dragged?.kind !== sibling.kind) return;
      event.preventDefault();
      over = key;
    },
    ondragleave: () => (over = undefined),
    ondrop: () => dragged && service.items.update({ ids: [dragged.id], fields: fields() }),
  });
</script>

{#snippet row(item: Item, Glyph: Icon)}
  <li>
    <button
      class="entry row"
      class:nested={item.folder}
      class:before={over === item.id}
      aria-current={selection.includes(item.id)}
      title={item.name}
      draggable="true"
      onclick={(event) => click(item, event)}
      ondblclick={() => rename(item)}
      onkeydown={(event) => keydown(item, event)}
      oncontextmenu={(event) => contextMenu(item, event)}
      ondragstart={() => (dragged = item)}
      {@attach (entry) => (item.id === currentId ? entry.scrollIntoView({ block: 'nearest' }) : undefined)}
      ondragend={() => (dragged = over = undefined)}
      {...dropZone(item.id, item, () => ({ folder: item.folder, position: positionBefore(item) }))}
    >
      <Glyph size={15} />
      <span class="grow truncate">{item.name}</span>
      {#if item.starred}<Star size={12} fill="currentColor" aria-label="Starred" />{/if}
      {#if workspace.stale.includes(item.id)}<span class="stale">stale</span>{/if}
    </button>
  </li>
{/snippet}

<div class="tree scroll">
  {#each sections as { section, icon, add, folders } (section)}
    <div class="heading row">
      <h2 class="eyebrow grow">{section}</h2>
      {#if add}<Button icon={Plus} label={add.label} small onclick={add.run} />{/if}
    </div>
    <ul aria-label={section}>
      {#each folders as { name, items } (name)}
        {@const key = `${section}/${name}`}
        {@const isOpen = !closed.has(key) || query !== ''}
        {#if name}
          <li>
            <button
              class="entry row"
              class:into={over === key}
              aria-expanded={isOpen}
              onclick={() => closed.delete(key) || closed.add(key)}
              onkeydown={(event) => moveFocus(event, '.tree .entry')}
              {...dropZone(key, items[0], () => ({ folder: name }))}
            >
              {#if isOpen}<FolderOpen size={15} />{:else}<Folder size={15} />{/if}
              <span class="grow truncate">{name}</span>
              <span class="small soft">{items.length}</span>
            </button>
          </li>
        {/if}
        {#each isOpen ? items : [] as item (item.id)}{@render row(item, icon)}{/each}
      {/each}
    </ul>
  {:else}
    <p class="heading soft">Nothing matches.</p>
  {/each}
</div>

{#if menuAt}<MenuList anchor={menuAt} entries={itemMenu(selected)} onclose={() => (menuAt = undefined)} />{/if}

<style>
  .tree {
    padding: 0 8px;
  }
  .heading {
    min-height: 24px;
    margin-top: 12px;
    padding: 0 3px 0 8px;
  }
  .entry {
    --gap: 8px;
    width: 100%;
    height: 27px;
    padding: 0 8px;
    border-radius: var(--radius);
  }
  .entry :global(svg) {
    color: var(--soft);
  }
  .nested {
    padding-left: 24px;
  }
  .entry:hover,
  .into {
    background: var(--hover);
  }
  .before {
    box-shadow: 0 -2px var(--accent);
  }
  .entry[aria-current='true'] {
    background: color-mix(in srgb, var(--accent) 14%, transparent);
    font-weight: 500;
  }
  .entry[aria-current='true'] :global(svg) {
    color: var(--accent);
  }
  .stale {
    color: var(--warning);
    font-size: 11px;
  }
</style>
