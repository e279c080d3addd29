<!-- @component A formula, typed or built from the lists of columns and functions. -->
<script lang="ts">
  import { onMount, tick } from 'svelte';
  import { formulaHelp, formulaName } from '../../../engine/contract/formulas';
  import Field from '../../controls/Field.svelte';
  import Picker from '../../controls/Picker.svelte';
  import type { Choice } from '../../controls/types';

  interface Props {
    label: string;
    example: string;
    value: string;
    columns: readonly Choice[];
    onchange: (formula: string) => void;
  }

  let { label, example, value, columns, onchange }: Props = $props();
  let box: HTMLTextAreaElement | undefined = $state();
  let caret = $state(0);

  const SIGNS = ['+', '-', '*', '/', '^', '==', '!=', '<', '>=', 'and', 'or'];
  const functions = Object.values(formulaHelp)
    .flat()
    .map(([usage, meaning]) => ({ value: usage.split('(')[0], label: usage, detail: meaning }));

  /** The function whose brackets hold the caret. */
  const current = $derived.by(() => {
    let before = value.slice(0, caret);
    for (let shorter; (shorter = before.replace(/\([^()]*\)/, '')) !== before;) before = shorter;
    const name = /(\w+)\([^(]*$/.exec(before)?.[1];
    return functions.find((entry) => entry.value === name);
  });

  async function place(at: number): Promise<void> {
    await tick();
    box!.focus();
    box!.setSelectionRange((caret = at), at);
  }

  /** `after` closes a bracket around whatever is selected. */
  function insert(text: string, after = ''): void {
    const { selectionStart: start, selectionEnd: end } = box!;
    const inside = after ? value.slice(start, end) : '';
    onchange(value.slice(0, start) + text + inside + after + value.slice(end));
    setTimeout(() => place(start + text.length + inside.length));
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.shiftKey) return;
    event.preventDefault();
    box!.form?.requestSubmit();
  }

  const track = (): number => (caret = box!.selectionStart);
  onMount(() => void place(value.endsWith(', )') ? value.length - 1 : value.length));
</script>

<Field
  {label}
  help="Put text in quotes, and a name with spaces between `backticks`. A missing input gives a missing result."
>
  {#snippet children(id)}
    <textarea
      {id}
      {value}
      {onkeydown}
      class="input"
      rows="4"
      spellcheck="false"
      placeholder={example}
      bind:this={box}
      oninput={({ currentTarget }) => onchange(currentTarget.value)}
      onkeyup={track}
      onclick={track}></textarea>
  {/snippet}
</Field>
<div class="signs">
  {#each SIGNS as sign (sign)}<button type="button" aria-label="Insert {sign}" onclick={() => insert(` ${sign} `)}>
      {sign}
    </button>{/each}
</div>
<div class="lists">
  <Picker
    label="Insert a column"
    placeholder="Column…"
    value={undefined}
    choices={columns}
    onchange={(name) => name && insert(formulaName(name))}
  />
  <Picker
    label="Insert a function"
    placeholder="Function…"
    value={undefined}
    choices={functions}
    onchange={(name) => name && insert(`${name}(`, ')')}
  />
</div>
<p class="small soft hint">
  {#if current}<code>{current.label}</code> {current.detail}{/if}
</p>

<style>
  textarea,
  code,
  .signs {
    font-family: var(--mono);
    font-size: var(--small);
  }
  textarea {
    flex: none;
    padding: 6px 8px;
  }
  .signs {
    display: flex;
    gap: 3px;
  }
  .signs button {
    flex: auto;
    height: 24px;
    border-radius: 4px;
    background: var(--hover);
    text-align: center;
  }
  .signs button:hover {
    background: var(--accent-wash);
  }
  .lists {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 8px;
  }
  .hint {
    min-height: 18px;
  }
</style>
