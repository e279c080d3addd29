<!-- @component Lines of two controls, which can be added and removed. -->
<script lang="ts" generics="Pair">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Button from '../../controls/Button.svelte';

  type Side = Snippet<[pair: Pair, update: (patch: Partial<Pair>) => void, number: number]>;

  interface Props {
    title: string;
    /** What one line is called. */
    noun: string;
    pairs: readonly Pair[];
    blank: Pair;
    least?: number;
    onchange: (pairs: Pair[]) => void;
    left: Side;
    right: Side;
  }

  let { title, noun, pairs, blank, least = 0, onchange, left, right }: Props = $props();
</script>

<div class="stack" role="group" aria-label={title}>
  <p class="small">{title}</p>
  {#each pairs as pair, place (place)}
    {@const update = (patch: Partial<Pair>): void =>
      onchange(pairs.map((other, at) => (at === place ? { ...other, ...patch } : other)))}
    <div class="row">
      <div class="grow">{@render left(pair, update, place + 1)}</div>
      <ArrowRight size={13} color="var(--faint)" />
      <div class="grow">{@render right(pair, update, place + 1)}</div>
      {#if pairs.length > least}
        <Button
          small
          icon={X}
          label="Remove {noun} {place + 1}"
          onclick={() => onchange(pairs.filter((_, at) => at !== place))}
        />
      {/if}
    </div>
  {/each}
  <button type="button" class="link small" onclick={() => onchange([...pairs, blank])}>Add a {noun}</button>
</div>

<style>
  .stack {
    --gap: 4px;
    flex: none;
  }
  p {
    font-weight: 500;
  }
  .link {
    align-self: flex-start;
    padding: 2px 0;
  }
</style>
