<!-- @component Two to four short choices, all in view. -->
<script lang="ts" generics="Value">
  import type { Choice } from './types';

  interface Props {
    value: Value;
    choices: readonly Choice<Value>[];
    onchange: (value: Value) => unknown;
    label: string;
  }

  let { value, choices, onchange, label }: Props = $props();
  const name = $props.id();
</script>

<div role="radiogroup" aria-label={label}>
  {#each choices as choice, place (place)}
    <label class="truncate">
      <input type="radio" {name} checked={choice.value === value} onchange={() => onchange(choice.value)} />
      {choice.label}
    </label>
  {/each}
</div>

<style>
  div {
    display: flex;
    min-width: 0;
    padding: 2px;
    border-radius: var(--radius);
    background: var(--hover);
  }
  label {
    position: relative;
    flex: auto;
    padding: 0 8px;
    border-radius: 4px;
    color: var(--soft);
    font-size: var(--small);
    font-weight: 500;
    line-height: 24px;
    text-align: center;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
  label:has(:checked) {
    background: var(--chosen);
    box-shadow: 0 0 0 1px var(--line-strong);
    color: var(--ink);
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }
</style>
