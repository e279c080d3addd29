<script lang="ts">
  import type { MethodInfo } from '../../engine/contract/method';
  import { counted } from '../../engine/contract/wording';
  import type { Outcome } from '../../main/service/results';
  import { inFormWords } from '../../engine/contract/form-words';
  import { withMinusSigns } from '../../projects/present/numbers';
  import { resultTables, scalarTable } from '../../projects/present/result-tables';
  import { shownText } from '../../projects/present/table';
  import Disclosure from '../controls/Disclosure.svelte';
  import Notice from '../controls/Notice.svelte';
  import TableMenu from '../controls/TableMenu.svelte';
  import TableView from '../controls/TableView.svelte';
  import Citations from '../help/Citations.svelte';
  import { type ItemOf, workspace } from '../shell/workspace.svelte';
  import { groupFigures } from './figure-groups';
  import Figures from './Figures.svelte';
  import SavedColumns from './SavedColumns.svelte';
  import { describeRun } from './spec';

  interface Props {
    item: ItemOf<'analysis'>;
    method: MethodInfo;
    outcome: Outcome;
    onunit?: (unit: string) => void;
  }

  let { item, method, outcome, onunit }: Props = $props();
  const { result, run } = $derived(outcome);
  const worded = (message: string): string => inFormWords(message, run.spec, workspace.methods);
  const MOST_WARNINGS = 3;
  let allWarnings = $state(false);

  const [mainFigure, ...otherFigures] = $derived(groupFigures(result.figures ?? []));
  const tables = $derived(resultTables(result, method));
  const scalars = $derived(scalarTable(result, method));
  const droppedRows = $derived(result.dropped.reduce((total, { rows }) => total + rows, 0));
  const warnings = $derived(
    allWarnings || result.warnings.length <= MOST_WARNINGS + 1
      ? result.warnings
      : result.warnings.slice(0, MOST_WARNINGS),
  );
</script>

<article class="stack">
  <div class="stack">
    {#if result.headline}<h2 aria-live="polite">{withMinusSigns(result.headline)}</h2>{/if}
    {#if warnings.length}
      <Notice tone="warning">
        <ul class="warnings" aria-label="Warnings">
          {#each warnings as warning, place (place)}<li>{worded(warning)}</li>{/each}
        </ul>
        {#if warnings.length < result.warnings.length}
          <button class="link" onclick={() => (allWarnings = true)}>
            Show {result.warnings.length - warnings.length} more warnings
          </button>
        {/if}
      </Notice>
    {/if}
  </div>

  {#if mainFigure}<Figures group={mainFigure} {onunit} />{/if}
  {#each tables.filter(({ secondary }) => !secondary) as table (table.id)}<TableView {table} />{/each}
  {#each otherFigures as group (group.key)}<Figures {group} {onunit} />{/each}

  {#if scalars.rows.length}
    <section>
      <div class="row">
        <h3 class="grow">{scalars.title}</h3>
        <TableMenu table={scalars} />
      </div>
      <dl>
        {#each scalars.rows as { cells: [name, value] }, place (place)}
          <div>
            <dt class="soft">{name.text}</dt>
            <dd class="numeric" title={value.value?.toString()}>{shownText(value)}</dd>
          </div>
        {/each}
      </dl>
    </section>
  {/if}

  <div>
    {#each tables.filter(({ secondary }) => secondary) as table (table.id)}
      <Disclosure title={table.title} summary={counted(table.rows.length, 'row')}>
        <TableView {table} untitled />
      </Disclosure>
    {/each}
    {#if result.savedColumns?.length && item.body.data}
      <Disclosure title="Save into the data" summary={counted(result.savedColumns.length, 'column')}>
        <SavedColumns {item} columns={result.savedColumns} stale={outcome.stale} />
      </Disclosure>
    {/if}
    {#if droppedRows}
      <Disclosure title="Rows dropped" summary={counted(droppedRows, 'row')} open>
        <ul class="points">
          {#each result.dropped as { rows, reason }, place (place)}<li>
              {counted(rows, 'row')}
              {worded(reason)}.
            </li>{/each}
        </ul>
      </Disclosure>
    {/if}
    {#if result.conventions.length}
      <Disclosure title="Conventions used" open>
        <ul class="points">
          {#each result.conventions as convention, place (place)}<li>{worded(convention)}</li>{/each}
        </ul>
      </Disclosure>
    {/if}
    <Disclosure title="Cite" open>
      <Citations citations={method.citations} />
      <p class="small soft">{item.name}: {describeRun(run)}</p>
    </Disclosure>
  </div>
</article>

<style>
  article {
    --gap: 26px;
  }
  h2 {
    font-size: 16px;
    font-weight: 500;
    line-height: 1.4;
    overflow-wrap: anywhere;
  }
  .warnings li + li,
  .points li + li,
  .link {
    margin-top: 5px;
  }
  .points {
    padding-left: 17px;
    color: var(--soft);
    list-style: disc;
  }
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(250px, 100%), 1fr));
    gap: 0 28px;
    font-size: 12.5px;
  }
  dl div {
    display: flex;
    justify-content: space-between;
    gap: 12px;
    padding: 4px 0;
    border-bottom: 1px solid var(--line);
  }
  dd {
    flex: none;
    max-width: 60%;
    text-align: right;
    overflow-wrap: anywhere;
  }
</style>
