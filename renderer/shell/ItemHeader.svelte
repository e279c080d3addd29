<!-- @component The top of an item's screen: its name, star, tags, note and menu. `children` are the screen's own buttons. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Star from '@lucide/svelte/icons/star';
  import StickyNote from '@lucide/svelte/icons/sticky-note';
  import type { Snippet } from 'svelte';
  import type { Item, ItemFields } from '../../projects/store/items';
  import { service } from '../client/service';
  import Menu from '../controls/Menu.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import type { MenuEntry } from '../controls/types';
  import Header from './Header.svelte';
  import { itemMenu, rename } from './item-actions';

  interface Props {
    item: Item;
    subtitle?: string;
    /** Added to the top of the item's menu. */
    menu?: readonly MenuEntry[];
    children?: Snippet;
  }

  let { item, subtitle, menu = [], children }: Props = $props();
  let addingNote = $state(false);

  const update = (fields: ItemFields): Promise<void> => service.items.update({ ids: [item.id], fields });

  const entries = (): MenuEntry[] => [
    ...menu,
    { label: 'Add a note', icon: StickyNote, disabled: item.note !== '', run: () => (addingNote = true) },
    'separator',
    ...itemMenu([item]),
  ];
</script>

<Header>
  <h1><button class="truncate" title="Rename" onclick={() => rename(item)}>{item.name}</button></h1>
  {#if item.starred}<Star size={14} fill="currentColor" color="var(--warning)" aria-label="Starred" />{/if}
  {#each item.tags.slice(0, 4) as tag, place (place)}<span class="tag truncate">{tag}</span>{/each}
  {#if subtitle}<span class="subtitle soft small truncate">{subtitle}</span>{/if}
  {#snippet actions()}
    {@render children?.()}
    <Menu icon={Ellipsis} label="More actions" {entries} />
  {/snippet}
</Header>

{#if item.note || addingNote}
  <div class="note" onfocusout={() => (addingNote = false)}>
    <TextInput
      label="Note"
      placeholder="Why this specification, and what you made of it"
      rows={Math.min(5, item.note.split('\n').length)}
      focused={addingNote}
      value={item.note}
      onchange={(note) => update({ note })}
    />
  </div>
{/if}

<style>
  h1 {
    display: flex;
    min-width: 0;
    margin-left: -6px;
    font-size: var(--large);
  }
  h1 button {
    padding: 2px 6px;
    border-radius: var(--radius);
  }
  h1 button:hover {
    background: var(--hover);
  }
  .subtitle {
    flex: 1;
  }
  .note {
    padding: 4px 8px;
    border-bottom: 1px solid var(--line);
    background: var(--warning-wash);
  }
  .note :global(.input) {
    border-color: transparent;
    background: none;
    resize: none;
  }
</style>
