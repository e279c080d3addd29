<script lang="ts">
  import type { Body } from '../../main/service/item-kinds';
  import type { BuiltTable } from '../../main/service/saved-tables';
  import { type FooterRow, footerChoices, hasTests, type TableLayout } from '../../projects/present/layout';
  import Checkbox from '../controls/Checkbox.svelte';
  import Disclosure from '../controls/Disclosure.svelte';
  import Field from '../controls/Field.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import { choicesOf, toggled } from '../exporting/lists';
  import ColumnsEditor from './ColumnsEditor.svelte';
  import ContentFields from './ContentFields.svelte';
  import RowsEditor from './RowsEditor.svelte';
  import StyleFields from './StyleFields.svelte';

  interface Props {
    name: string;
    body: Body<'table'>;
    built?: BuiltTable;
    onchange: (body: Body<'table'>) => unknown;
  }

  let { name, body, built, onchange }: Props = $props();
  const { layout, describes, latex } = $derived(body);

  const set = (change: Partial<TableLayout>): unknown => onchange({ ...body, layout: { ...layout, ...change } });
  const setLatex = (change: typeof latex): unknown => onchange({ ...body, latex: { ...latex, ...change } });
  const showFooter = (row: FooterRow, shown: boolean): unknown => set({ footer: toggled(layout.footer, row, shown) });
</script>

<Field label="Caption">
  {#snippet children(id)}<TextInput
      {id}
      placeholder={name}
      value={layout.title}
      onchange={(title) => set({ title })}
    />{/snippet}
</Field>
<ContentFields {body} {onchange} />

{#if !describes}
  <Disclosure title="Columns" open>
    <ColumnsEditor panels={layout.panels} onchange={(panels) => set({ panels })} />
  </Disclosure>
{/if}
<Disclosure title="Rows" open><RowsEditor rows={built?.rows ?? []} {layout} onchange={set} /></Disclosure>
<Disclosure title="Style" open>
  <StyleFields style={layout} hasTests={!describes && hasTests(layout)} hasHeadings={!describes} onchange={set} />
</Disclosure>

{#if !describes}
  <Disclosure title="Rows at the foot">
    <div class="checks stack">
      {#each choicesOf(footerChoices) as { value, label } (value)}
        <Checkbox {label} checked={layout.footer.includes(value)} onchange={(shown) => showFooter(value, shown)} />
      {/each}
      <p class="small soft">A row that no column has is left out.</p>
    </div>
  </Disclosure>
{/if}

<Disclosure title="Notes" summary={layout.notes === null ? 'Written for you' : 'Your own'}>
  <Field
    label={layout.notes === null
      ? 'These follow the results until you edit them'
      : 'These no longer follow the results'}
    onreset={layout.notes === null ? undefined : () => set({ notes: null })}
  >
    {#snippet children(id)}
      <TextInput
        {id}
        rows={6}
        value={layout.notes ?? built?.table.notes.join('\n') ?? ''}
        onchange={(notes) => set({ notes })}
      />
    {/snippet}
  </Field>
</Disclosure>

<Disclosure title="LaTeX and page">
  <div class="checks stack">
    <Checkbox
      label="Align decimal points"
      checked={latex.decimal ?? true}
      onchange={(decimal) => setLatex({ decimal })}
    />
    <Checkbox
      label="Break across pages"
      checked={!!latex.long}
      onchange={(long) => setLatex({ long: long || undefined })}
    />
    <Checkbox label="Landscape" checked={!!latex.landscape} onchange={(landscape) => setLatex({ landscape })} />
    <Checkbox
      label="Whole document, not a fragment"
      checked={!!latex.document}
      onchange={(document) => setLatex({ document })}
    />
  </div>
</Disclosure>

<style>
  .checks {
    --gap: 4px;
  }
</style>
