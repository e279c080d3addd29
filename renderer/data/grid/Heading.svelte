<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { ColumnView } from '../../../projects/import/view';
  import MenuList from '../../controls/MenuList.svelte';
  import type { MenuEntry } from '../../controls/types';
  import { TYPE_NAMES } from '../words';

  let { column, tag, menu }: { column: ColumnView; tag?: string; menu?: (column: ColumnView) => MenuEntry[] } =
    $props();
  let anchor = $state<HTMLElement>();
  const { name, label, type, numeric, stray, doubt } = $derived(column);
</script>

<button
  type="button"
  class:numeric
  title={[name, label, TYPE_NAMES[type]].filter(Boolean).join('\n')}
  disabled={!menu}
  aria-haspopup={menu && 'menu'}
  aria-expanded={menu && anchor !== undefined}
  onclick={({ currentTarget }) => (anchor = anchor ? undefined : currentTarget)}
>
  <span class="line">
    {#if stray || doubt}<TriangleAlert size={12} color="var(--warning)" aria-label="Needs attention" />{/if}
    <strong class="truncate">{name}</strong>
  </span>
  <span class="line below">
    {#if tag}<span class="role">{tag}</span>{/if}
    {#if label || !tag}<span class="truncate">{label ?? TYPE_NAMES[type]}</span>{/if}
  </span>
</button>
{#if anchor && menu}<MenuList {anchor} entries={menu(column)} onclose={() => (anchor = undefined)} />{/if}

<style>
  button {
    display: block;
    width: 100%;
    height: 100%;
    padding: 0 10px;
    line-height: 17px;
  }
  button:hover:enabled,
  [aria-expanded='true'] {
    background: var(--hover);
  }
  .line {
    display: flex;
    align-items: center;
    gap: 5px;
  }
  .numeric .line {
    justify-content: flex-end;
  }
  strong {
    font-weight: 600;
  }
  .below {
    color: var(--soft);
    font-size: 11px;
  }
  .role {
    flex: none;
    color: var(--accent);
    font-weight: 600;
  }
</style>
