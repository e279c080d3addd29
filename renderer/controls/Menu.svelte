<!-- @component A button that opens a menu. `entries` may be a function, which is called when it opens. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { ComponentProps } from 'svelte';
  import Button from './Button.svelte';
  import MenuList from './MenuList.svelte';
  import type { MenuEntry } from './types';

  type Props = ComponentProps<typeof Button> & { entries: readonly MenuEntry[] | (() => readonly MenuEntry[]) };

  let { entries, ...button }: Props = $props();
  let anchor = $state<HTMLElement>();
</script>

<Button
  {...button}
  after={button.children && ChevronDown}
  aria-haspopup="menu"
  aria-expanded={anchor !== undefined}
  onclick={({ currentTarget }) => (anchor = anchor ? undefined : currentTarget)}
/>
{#if anchor}
  <MenuList
    {anchor}
    entries={typeof entries === 'function' ? entries() : entries}
    onclose={() => (anchor = undefined)}
  />
{/if}
