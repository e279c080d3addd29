<!-- @component The buttons that move one entry of a list, and remove it. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';

  interface Props {
    name: string;
    place: number;
    count: number;
    onmove: (to: number) => unknown;
    onremove?: () => unknown;
  }

  let { name, place, count, onmove, onremove }: Props = $props();
</script>

<div class="row">
  <Button small icon={ArrowUp} label="Move {name} up" disabled={place === 0} onclick={() => onmove(place - 1)} />
  <Button
    small
    icon={ArrowDown}
    label="Move {name} down"
    disabled={place === count - 1}
    onclick={() => onmove(place + 1)}
  />
  {#if onremove}<Button small icon={X} label="Remove {name}" onclick={onremove} />{/if}
</div>

<style>
  .row {
    --gap: 0;
    flex: none;
  }
</style>
