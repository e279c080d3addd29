<!-- @component What a table shows: estimates of analyses, their sensitivity checks, or statistics of a data set's columns. -->
<script lang="ts">
  import type { Body } from '../../main/service/item-kinds';
  import { roleColumns } from '../../projects/present/comparison-footer';
  import { checkChoices, isCheck, sourceChoices } from '../../projects/present/layout';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import { columnChoices } from '../controls/columns';
  import Field from '../controls/Field.svelte';
  import MultiPicker from '../controls/MultiPicker.svelte';
  import Select from '../controls/Select.svelte';
  import { choicesOf } from '../exporting/lists';
  import { workspace } from '../shell/workspace.svelte';
  import TrendFields from './TrendFields.svelte';

  let { body, onchange }: { body: Body<'table'>; onchange: (body: Body<'table'>) => unknown } = $props();

  const DESCRIPTIONS = { summary: 'Summary statistics', balance: 'Balance before treatment' };
  const { layout, describes } = $derived(body);
  const dataSets = $derived(workspace.ofKind('data'));
  const tableId = $derived(workspace.item('data', describes?.data)?.body.table);
  const table = resource(() => (tableId ? { table: tableId } : undefined), service.methods.columns);

  /** Starts from the numeric outcomes and covariates of the data set's analyses. */
  async function described(kind: keyof typeof DESCRIPTIONS, data: string): Promise<Body<'table'>['describes']> {
    const info = await service.methods.columns({ table: workspace.item('data', data)!.body.table });
    const numeric = columnChoices(info, 'number').map(({ value }) => value);
    const analyses = workspace.ofKind('analysis').filter((analysis) => analysis.body.data === data);
    const used = analyses.flatMap(({ body }) => [...roleColumns(body, 'outcome'), ...roleColumns(body, 'covariates')]);
    return { kind, data, columns: [...new Set(used)].filter((name) => numeric.includes(name)) };
  }

  /** Robust intervals start from the choices made on the first column's dashboard. */
  function dashboardTrends(): Body<'table'>['trends'] {
    const first = layout.panels[0].columns[0]?.analysis;
    const dashboard = workspace.ofKind('sensitivity').find(({ body }) => first && body.analysis === first);
    const { m: _m, pasted, ...settings } = dashboard?.body.settings.trends ?? {};
    return pasted ? undefined : settings;
  }

  async function show(content: keyof typeof sourceChoices | keyof typeof DESCRIPTIONS): Promise<void> {
    const isOurs =
      layout.title === '' || Object.values<string>({ ...DESCRIPTIONS, ...checkChoices }).includes(layout.title);
    if (content !== 'summary' && content !== 'balance') {
      const title = isCheck(content) ? checkChoices[content] : '';
      return void onchange({
        ...body,
        describes: undefined,
        trends: body.trends ?? (content === 'trends' ? dashboardTrends() : undefined),
        layout: { ...layout, source: content, title: isOurs ? title : layout.title },
      });
    }
    const next = describes ? { ...describes, kind: content } : await described(content, dataSets.at(-1)!.id);
    onchange({ ...body, describes: next, layout: { ...layout, title: isOurs ? DESCRIPTIONS[content] : layout.title } });
  }
</script>

<Field label="Shows">
  {#snippet children(id)}
    <Select
      {id}
      value={describes?.kind ?? layout.source}
      choices={[...choicesOf(sourceChoices), ...(dataSets.length ? choicesOf(DESCRIPTIONS) : [])]}
      onchange={show}
    />
  {/snippet}
</Field>
{#if !describes && layout.source === 'trends'}
  <TrendFields values={body.trends ?? {}} onchange={(trends) => onchange({ ...body, trends })} />
{/if}
{#if describes}
  {#if dataSets.length > 1 || !tableId}
    <Field label="Data">
      {#snippet children(id)}
        <Select
          {id}
          value={describes.data}
          choices={dataSets.map(({ id: value, name }) => ({ value, label: name }))}
          onchange={async (data) => onchange({ ...body, describes: await described(describes.kind, data) })}
        />
      {/snippet}
    </Field>
  {/if}
  <Field label="Variables">
    {#snippet children(id)}
      <MultiPicker
        {id}
        values={describes.columns}
        choices={columnChoices(table.value, 'number')}
        onchange={(columns) => onchange({ ...body, describes: { ...describes, columns } })}
      />
    {/snippet}
  </Field>
{/if}
