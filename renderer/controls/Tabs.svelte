<!-- @component The row of tabs under a screen's header. The screen shows the chosen one itself. -->
<script lang="ts" generics="Value">
  import type { Choice } from './types';

  let {
    value = $bindable(),
    choices,
    label,
  }: { value: Value; choices: readonly Choice<Value>[]; label: string } = $props();

  function onkeydown(event: KeyboardEvent, place: number): void {
    const step = { ArrowRight: 1, ArrowLeft: choices.length - 1 }[event.key];
    if (!step) return;
    const next = (place + step) % choices.length;
    value = choices[next].value;
    ((event.currentTarget as HTMLElement).parentElement!.children[next] as HTMLElement).focus();
  }
</script>

<div role="tablist" aria-label={label}>
  {#each choices as choice, place (place)}
    <button
      role="tab"
      aria-selected={choice.value === value}
      tabindex={choice.value === value ? 0 : -1}
      onclick={() => (value = choice.value)}
      onkeydown={(event) => onkeydown(event, place)}
    >
      {choice.label}{#if choice.detail}<span class="tag">{choice.detail}</span>{/if}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex: none;
    padding: 0 6px;
    overflow-x: auto;
    box-shadow: inset 0 -1px var(--line);
  }
  button {
    height: 36px;
    padding: 0 10px;
    color: var(--soft);
    font-weight: 500;
    white-space: nowrap;
    outline-offset: -2px;
  }
  button:hover,
  [aria-selected='true'] {
    color: var(--ink);
  }
  [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }
  .tag {
    margin-left: 6px;
  }
</style>
