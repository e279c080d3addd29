<!-- @component Modal while it is mounted. With `onaccept` it has Cancel and an `accept` button, which Enter presses. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onMount, type Snippet } from 'svelte';
  import Button from './Button.svelte';

  interface Props {
    title: string;
    width?: number;
    accept?: string;
    canAccept?: boolean;
    onaccept?: () => unknown;
    onclose: () => void;
    children: Snippet;
  }

  let { title, width = 420, accept = 'OK', canAccept = true, onaccept, onclose, children }: Props = $props();
  let dialog: HTMLDialogElement;

  onMount(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('.body :is(input, select, textarea, .input)')?.focus();
    return () => opener?.focus();
  });

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (canAccept) void onaccept?.();
  }
</script>

<dialog bind:this={dialog} aria-label={title} style:width="{width}px" {onclose}>
  <form onsubmit={submit}>
    <div class="top row">
      <h2 class="grow truncate">{title}</h2>
      <Button icon={X} label="Close" onclick={onclose} />
    </div>
    <div class="body scroll stack">{@render children()}</div>
    {#if onaccept}
      <div class="bottom row">
        <Button onclick={onclose}>Cancel</Button>
        <Button primary type="submit" disabled={!canAccept}>{accept}</Button>
      </div>
    {/if}
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 48px);
    max-height: none;
    padding: 0;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--paper);
    box-shadow: var(--shadow);
    color: inherit;
  }
  dialog::backdrop {
    background: rgb(10 14 20 / 40%);
  }
  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 48px);
  }
  h2 {
    font-size: var(--large);
  }
  .top {
    padding: 12px 12px 4px 20px;
  }
  .body {
    flex: auto;
    padding: 8px 20px 20px;
  }
  .bottom {
    --gap: 8px;
    justify-content: flex-end;
    padding: 0 20px 16px;
  }
</style>
