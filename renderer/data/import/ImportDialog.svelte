<script lang="ts">
  import { untrack } from 'svelte';
  import { counted, listed, quoted } from '../../../engine/contract/wording';
  import type { ImportOptions } from '../../../projects/import';
  import type { ColumnType } from '../../../projects/import/options';
  import type { Question } from '../../../projects/import/report';
  import type { ColumnView } from '../../../projects/import/view';
  import { resource } from '../../client/resource.svelte';
  import { service } from '../../client/service';
  import Button from '../../controls/Button.svelte';
  import Dialog from '../../controls/Dialog.svelte';
  import Notice from '../../controls/Notice.svelte';
  import type { MenuEntry } from '../../controls/types';
  import ExcerptGrid from '../grid/ExcerptGrid.svelte';
  import PreviewPanes from '../PreviewPanes.svelte';
  import { strayMessage, withoutFlags } from '../words';
  import ImportSettings from './ImportSettings.svelte';
  import type { ImportRequest } from './request.svelte';

  let { request }: { request: ImportRequest } = $props();
  let options = $state.raw(untrack(() => request.options));
  let importing = $state(false);
  let failure = $state<string>();
  const preview = resource(() => ({ handle: request.file.handle, options }), service.data.preview);
  const found = $derived(preview.value);
  const problem = $derived(failure ?? preview.error?.message);
  const questions = $derived(found?.report.questions ?? []);
  const asksEncoding = $derived(questions.some(({ option }) => option === 'encoding'));
  const warnings = $derived(
    (found?.report.warnings ?? []).filter((note) => !(asksEncoding && note.includes('(--encoding)'))),
  );

  // A setting that makes the file unreadable must not take the other settings away.
  let report = $state.raw<NonNullable<typeof found>['report']>();
  $effect(() => {
    if (found) report = found.report;
  });

  function change(patch: ImportOptions): void {
    failure = undefined;
    options = JSON.parse(JSON.stringify({ ...('sheet' in patch ? {} : options), ...patch })) as ImportOptions;
  }

  function answers(question: Question): [string, ImportOptions][] {
    if (question.option === 'encoding') return question.readings.map(({ encoding, text }) => [text, { encoding }]);
    const { option, example, columns, date } = question;
    if (option === 'types') {
      const typed = (type: ColumnType): ImportOptions => ({ types: { ...options.types, [columns[0]]: type } });
      return [
        [`A date: ${date}`, typed('time')],
        ['A plain number', typed('number')],
      ];
    }
    if (option === 'dateOrder') {
      return [
        ['Day first', { dateOrder: 'dmy' }],
        ['Month first', { dateOrder: 'mdy' }],
      ];
    }
    const [mark, other] = example.includes(',') ? ([',', '.'] as const) : (['.', ','] as const);
    return [
      [`Thousands: ${example.replace(mark, '')}`, { decimal: other }],
      [`Decimals: ${example.replace(mark, '.')}`, { decimal: mark }],
    ];
  }

  function columnMenu({ name }: ColumnView): MenuEntry[] {
    const entry = (label: string, type?: ColumnType): MenuEntry => ({
      label,
      hint: options.types?.[name] === type ? '✓' : undefined,
      run: () => change({ types: { ...options.types, [name]: type! } }),
    });
    return [
      { heading: 'Read as' },
      entry('What it looks like'),
      entry('Numbers', 'number'),
      entry('Text', 'text'),
      entry('Dates or periods', 'time'),
    ];
  }

  async function accept(): Promise<void> {
    importing = true;
    await request.accept(options).catch((error: Error) => (failure = error.message));
    importing = false;
  }
</script>

<Dialog
  title="Import {request.file.name}"
  width={1120}
  accept={importing ? 'Importing…' : 'Import'}
  canAccept={Boolean(found) && !preview.loading && !importing && questions.length === 0}
  onaccept={accept}
  onclose={request.close}
>
  <PreviewPanes formWidth={232} height={600} busy={preview.loading}>
    {#snippet form()}<ImportSettings {options} {report} onchange={change} />{/snippet}
    {#snippet notices()}
      {#if problem}<Notice tone="error">{withoutFlags(problem)}</Notice>{/if}
      {#each questions as question, place (place)}
        <Notice
          tone="warning"
          title={question.option === 'encoding'
            ? 'Which of these reads right?'
            : `What does ${quoted(question.example)} mean?`}
        >
          {#if question.option === 'encoding'}
            The file does not state its encoding, and has too little text to show it.
          {:else}
            Nothing in the file settles it. Your answer applies to {listed(question.columns.map(quoted))}.
          {/if}
          {#snippet actions()}
            {#each answers(question) as [label, patch] (label)}<Button small onclick={() => change(patch)}>
                {label}
              </Button>{/each}
          {/snippet}
        </Notice>
      {/each}
      {#each found?.columns.filter(({ stray }) => stray).slice(0, 3) ?? [] as column (column.name)}
        <Notice tone="warning">
          {strayMessage(column)}
          {#snippet actions()}
            <Button small onclick={() => change({ missing: [...(options.missing ?? []), column.stray!.text] })}>
              It means missing
            </Button>
            <Button small onclick={() => change({ types: { ...options.types, [column.name]: 'text' } })}>
              The column is text
            </Button>
          {/snippet}
        </Notice>
      {/each}
      {#each warnings as warning, place (place)}<Notice>{withoutFlags(warning)}</Notice>{/each}
    {/snippet}
    {#if found}
      <ExcerptGrid excerpt={found} menu={columnMenu} />
      <p class="small soft" role="status">
        {found.partial ? 'The start of a large file' : counted(found.rows, 'row')}, {counted(
          found.columns.length,
          'column',
        )}. Click a heading to change its type.
      </p>
    {:else if !problem}
      <p class="soft">Reading the file…</p>
    {/if}
  </PreviewPanes>
</Dialog>
