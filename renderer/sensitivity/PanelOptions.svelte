<!-- @component A panel's options in a row, with its buttons at the end. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { OptionSet } from '../../engine/contract/options';
  import type { OptionChoice } from '../../engine/contract/spec';
  import OptionFields from '../form/OptionFields.svelte';
  import { provideSources } from '../form/sources';

  interface Props {
    options: OptionSet;
    values: OptionChoice;
    onchange: (values: OptionChoice, what: string) => void;
    children?: Snippet;
  }

  let { options, values, onchange, children }: Props = $props();
  provideSources({ unit: [], column: [], term: [], period: [], analyses: [] });
</script>

<div class="options">
  <OptionFields {options} {values} onchange={(next, { label }) => onchange(next, label)} />
  <div class="row actions">{@render children?.()}</div>
</div>

<style>
  .options {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 10px 16px;
  }
  .options > :global(*) {
    flex: 0 1 270px;
    min-width: 0;
  }
  .options > .actions {
    --gap: 14px;
    flex: none;
    align-self: end;
  }
</style>
