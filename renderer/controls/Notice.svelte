<!-- @component A message within a screen, with the buttons that act on it. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  interface Props {
    tone?: 'info' | 'warning' | 'error';
    title?: string;
    children: Snippet;
    actions?: Snippet;
  }

  let { tone = 'info', title, children, actions }: Props = $props();
  const Glyph = $derived({ info: Info, warning: TriangleAlert, error: CircleAlert }[tone]);
</script>

<div class="notice {tone}" role={tone === 'error' ? 'alert' : 'note'}>
  <Glyph size={15} />
  <div class="grow">
    {#if title}<strong>{title}</strong>{/if}
    {@render children()}
    {#if actions}<div class="actions row">{@render actions()}</div>{/if}
  </div>
</div>

<style>
  .notice {
    --tone: var(--accent);
    display: flex;
    gap: 9px;
    padding: 9px 12px 9px 10px;
    border-left: 3px solid var(--tone);
    border-radius: 3px var(--radius) var(--radius) 3px;
    background: color-mix(in srgb, var(--accent-wash) 50%, transparent);
    overflow-wrap: anywhere;
  }
  .warning {
    --tone: var(--warning);
    background: var(--warning-wash);
  }
  .error {
    --tone: var(--danger);
    background: var(--danger-wash);
  }
  .notice > :global(svg) {
    margin-top: 2px;
    color: var(--tone);
  }
  strong {
    display: block;
    font-weight: 600;
  }
  .actions {
    flex-wrap: wrap;
  }
  .actions:has(:global(*)) {
    margin-top: 8px;
  }
</style>
