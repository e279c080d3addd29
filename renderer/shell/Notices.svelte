<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import { dismiss, notices } from './notices.svelte';

  let typed = $derived(notices.question?.value ?? '');
</script>

<div class="toasts stack" aria-live="polite">
  {#each notices.toasts as { id, text, isError, action } (id)}
    <div class="toast row" role={isError ? 'alert' : 'status'}>
      {#if isError}<CircleAlert size={16} color="var(--danger)" />{/if}
      <p class="grow">{text}</p>
      {#if action}
        <Button
          small
          onclick={() => {
            void action.run();
            dismiss(id);
          }}
        >
          {action.label}
        </Button>
      {/if}
      <Button icon={X} label="Dismiss" small onclick={() => dismiss(id)} />
    </div>
  {/each}
</div>

{#if notices.question}
  {@const { title, label, accept, suggestions, answer } = notices.question}
  <Dialog {title} {accept} onaccept={() => answer(typed.trim())} onclose={() => answer(undefined)}>
    <Field {label}>
      {#snippet children(id)}
        <input
          {id}
          class="input"
          list="{id}-list"
          autocomplete="off"
          data-typing="true"
          bind:value={typed}
          onfocus={(event) => event.currentTarget.select()}
        />
        <datalist id="{id}-list">
          {#each suggestions ?? [] as value (value)}<option {value}></option>{/each}
        </datalist>
      {/snippet}
    </Field>
  </Dialog>
{/if}

<style>
  .toasts {
    --gap: 8px;
    position: fixed;
    z-index: 20;
    right: 16px;
    bottom: 44px;
    align-items: flex-end;
  }
  .toast {
    --gap: 10px;
    max-width: 480px;
    padding: 8px 8px 8px 14px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--raised);
    box-shadow: var(--shadow);
    overflow-wrap: anywhere;
  }
</style>
