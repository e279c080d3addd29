<script lang="ts">
  import { untrack } from 'svelte';
  import { attempt, InputError } from '../../engine/contract/errors';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import NumberInput from '../controls/NumberInput.svelte';
  import { type Pasted, readPasted } from './paste';

  let { pasted, onaccept, onclose }: { pasted?: Pasted; onaccept: (pasted: Pasted) => void; onclose: () => void } =
    $props();
  const given = untrack(() => pasted);
  const texts = $state({
    periods: given?.periods.join(' ') ?? '',
    estimates: given?.estimates.join(' ') ?? '',
    covariance: given?.covariance.map((row) => row.join(' ')).join('\n') ?? '',
  });
  let reference = $state(given?.reference ?? -1);
  const read = $derived(
    Object.values(texts).every((text) => text.trim()) ? attempt(() => readPasted(texts, reference)) : undefined,
  );
  const sound = $derived(read instanceof InputError ? undefined : read);
</script>

<Dialog
  title="Paste an event study"
  width={620}
  accept="Use these"
  canAccept={sound !== undefined}
  onaccept={() => onaccept(sound!)}
  {onclose}
>
  <div class="periods">
    <Field label="Periods" help="One for each estimate, in the same order. A range such as -4:3 skips the reference.">
      {#snippet children(id)}<input {id} class="input" placeholder="-4:3" bind:value={texts.periods} />{/snippet}
    </Field>
    <Field label="Reference period" help="The one period that was normalised to zero.">
      {#snippet children(id)}<NumberInput
          {id}
          value={reference}
          onchange={(value) => (reference = value ?? -1)}
        />{/snippet}
    </Field>
  </div>
  <Field label="Estimates" help="The leads and lags only: coef(fit) in R, or matrix list e(b) in Stata.">
    {#snippet children(id)}<textarea
        {id}
        class="input"
        rows="3"
        placeholder="0.012  -0.004  0.051 …"
        spellcheck="false"
        bind:value={texts.estimates}></textarea>{/snippet}
  </Field>
  <Field
    label="Covariance matrix"
    help="The whole matrix or its lower triangle, with all its digits: vcov(fit) in R, or matrix list e(V) in Stata."
  >
    {#snippet children(id)}<textarea
        {id}
        class="input matrix"
        rows="9"
        placeholder="One row a line, as R, Stata or a spreadsheet prints it"
        spellcheck="false"
        bind:value={texts.covariance}></textarea>{/snippet}
  </Field>
  <p class="small" class:soft={sound} class:fault={!sound} aria-live="polite">
    {#if read instanceof InputError}
      {read.message}
    {:else if read}
      {read.periods.filter((period) => period < reference).length} before the reference and
      {read.periods.filter((period) => period > reference).length} after it.
    {/if}
  </p>
</Dialog>

<style>
  .periods {
    display: grid;
    grid-template-columns: 1fr 170px;
    gap: 12px;
  }
  textarea {
    font-family: var(--mono);
    font-size: var(--small);
  }
  .matrix {
    white-space: pre;
  }
  p {
    min-height: 2.8em;
  }
  .fault {
    color: var(--danger);
  }
</style>
