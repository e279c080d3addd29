<!-- @component A step's form, beside a live preview of what it would do. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { counted } from '../../../engine/contract/wording';
  import type { Step } from '../../../engine/prepare';
  import { resource } from '../../client/resource.svelte';
  import { service } from '../../client/service';
  import Dialog from '../../controls/Dialog.svelte';
  import Disclosure from '../../controls/Disclosure.svelte';
  import Notice from '../../controls/Notice.svelte';
  import type { ItemOf } from '../../shell/workspace.svelte';
  import ExcerptGrid from '../grid/ExcerptGrid.svelte';
  import PreviewPanes from '../PreviewPanes.svelte';
  import { kindOf, loadOutline, panelNames, putStep } from './kinds';
  import StepForm from './StepForm.svelte';

  interface Props {
    item: ItemOf<'data'>;
    step: Step;
    place: number;
    onclose: () => void;
  }

  let { item, step: given, place, onclose }: Props = $props();
  const TYPING_PAUSE_MS = 200;
  const isNew = untrack(() => place >= (item.body.steps?.length ?? 0));
  // A formula written before the panel was declared may now use it.
  let step = $state.raw<Step>(
    untrack(() => ('formula' in given ? { ...panelNames(item.body.roles), ...given } : given)),
  );
  let tried = $state.raw(untrack(() => step));
  let saving = $state(false);
  let failure = $state<string>();

  const kind = $derived(kindOf(step));
  const input = resource(
    () => ({ id: item.id, place }),
    async (at) => loadOutline(await service.data.tableBefore(at)),
  );
  const trial = resource(
    () => (input.value && kind.isComplete(tried) ? { table: input.value.table, step: tried } : undefined),
    service.data.tryStep,
  );
  const problem = $derived(failure ?? (input.error ?? trial.error)?.message);
  const unmatched = $derived(trial.value?.report.unmatched);

  $effect(() => {
    const typed = step;
    const timer = setTimeout(() => (tried = typed), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  });

  function change(patch: object): void {
    failure = undefined;
    step = { ...step, ...patch };
  }

  async function accept(): Promise<void> {
    saving = true;
    await putStep(item, step, place).then(onclose, (error: Error) => (failure = error.message));
    saving = false;
  }
</script>

{#snippet keys(title: string, list: readonly string[])}
  {#if list.length}
    <Disclosure {title} summary={list.slice(0, 3).join('; ') + (list.length > 3 ? '…' : '')}>
      <p class="small">{list.join('; ')}</p>
    </Disclosure>
  {/if}
{/snippet}

<Dialog
  title={kind.title}
  width={1040}
  accept={isNew ? 'Add step' : 'Change step'}
  canAccept={Boolean(kind.isComplete(step)) && !saving}
  onaccept={accept}
  {onclose}
>
  <PreviewPanes formWidth={340} height={500} busy={trial.loading || tried !== step}>
    {#snippet form()}
      <p class="soft">{kind.about}</p>
      {#if input.value}<StepForm {step} input={input.value} self={item.id} {change} />{/if}
    {/snippet}
    {#snippet notices()}
      {#if problem}<Notice tone="error">{problem}</Notice>{/if}
      {#each trial.value?.report.warnings ?? [] as warning, line (line)}<Notice tone="warning">{warning}</Notice>{/each}
      {#if unmatched}
        <div>
          {@render keys('Unmatched here', unmatched.here)}
          {@render keys('Unmatched in the other table', unmatched.there)}
        </div>
      {/if}
    {/snippet}
    {#if trial.value}
      <ExcerptGrid excerpt={trial.value} added={trial.value.added} />
      <p class="small soft" role="status">
        {counted(trial.value.rows, 'row')}, {counted(trial.value.columns.length, 'column')}. {trial.value.report.notes.join(
          ' ',
        )}
      </p>
    {:else}
      <p class="blank soft">{trial.loading ? 'Working…' : 'The result will show here.'}</p>
    {/if}
  </PreviewPanes>
</Dialog>

<style>
  .blank {
    display: grid;
    flex: 1;
    place-items: center;
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius);
  }
</style>
