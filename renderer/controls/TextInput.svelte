<!-- @component Reports on Enter or on leaving, not on each key. `check` returns what is wrong with a text; a wrong one is not reported. -->
<script lang="ts">
  import { untrack } from 'svelte';

  interface Props {
    value: string;
    onchange: (text: string) => unknown;
    id?: string;
    /** The accessible name, where no Field gives one. */
    label?: string;
    placeholder?: string;
    /** Makes it a text area. */
    rows?: number;
    mono?: boolean;
    focused?: boolean;
    check?: (text: string) => string | undefined;
    /** The text after an up (1) or down (-1) arrow. */
    step?: (text: string, direction: number) => string;
  }

  let { value, onchange, id, label, placeholder, rows, mono, focused, check, step }: Props = $props();
  // Only a real change of `value` replaces what is being typed.
  const given = $derived(value);
  let text = $derived(given);
  let problem = $derived.by((): string | undefined => void given);
  let reported = $derived(given);

  function commit(): void {
    problem = text === given ? undefined : check?.(text);
    if (text === reported || problem) return;
    reported = text;
    void onchange(text);
  }

  function onkeydown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (event.key === 'Escape' && text !== given) [text, problem] = [given, undefined];
    else if (event.key === 'Enter' && !rows) return commit();
    else if (direction && step) text = step(text, direction);
    else return;
    event.preventDefault();
    commit();
  }

  function attach(element: HTMLElement): void {
    element.addEventListener('commit', commit);
    if (untrack(() => focused)) element.focus();
  }

  const shared = $derived({
    id,
    placeholder,
    title: text ? undefined : placeholder,
    onkeydown,
    onblur: commit,
    class: ['input', { mono }],
    spellcheck: false,
    'aria-label': label,
    'aria-invalid': problem !== undefined,
    'data-typing': text !== given,
  });
</script>

<div>
  {#if rows}
    <textarea {...shared} {rows} bind:value={text} {@attach attach}></textarea>
  {:else}
    <input {...shared} autocomplete="off" bind:value={text} {@attach attach} />
  {/if}
  {#if problem}<p class="small" role="alert">{problem}</p>{/if}
</div>

<style>
  div {
    flex: auto;
    min-width: 0;
  }
  div :global(.mono) {
    font-family: var(--mono);
    font-size: var(--small);
    white-space: pre;
  }
  p {
    margin-top: 2px;
    color: var(--danger);
  }
</style>
