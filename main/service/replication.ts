import { type PanelId, panelInfo } from '../../engine/contract/dashboard';
import { InputError } from '../../engine/contract/errors';
import { tablesUsedBy } from '../../engine/prepare';
import { version } from '../../package.json';
import type { RecordedStudy } from '../../projects/export/replication';
import type { App } from './app';
import { analysisOf, type Dashboard, dashboardPanels, panelWork, storedPanel } from './dashboards';
import { entriesOf } from './entries';
import { gridCellsOf } from './grid-cells';
import { completeGrid, gridView } from './grids';
import { analysesIn } from './saved-tables';
import { checkedColumns } from './table-checks';

function recordedPanel(app: App, dashboard: Dashboard, panel: PanelId, name: string): RecordedStudy {
  const { spec, options, table } = panelWork(app, dashboard, panel);
  return {
    name,
    data: table && analysisOf(app, dashboard).body.data,
    request: { kind: 'panel', spec, panel, options },
    value: storedPanel(app, dashboard, panel),
  };
}

async function recordedPanels(app: App): Promise<RecordedStudy[]> {
  const recorded: RecordedStudy[] = [];
  for (const dashboard of app.items('sensitivity')) {
    for (const { id: panel, progress } of await dashboardPanels(app, dashboard.id, true)) {
      if (!progress)
        recorded.push(recordedPanel(app, dashboard, panel, `${dashboard.name}: ${panelInfo[panel].title}`));
    }
  }
  for (const table of app.items('table')) {
    const entries = await entriesOf(app, analysesIn(table.body), true);
    for (const { entry, dashboard } of await checkedColumns(app, table, entries, true))
      recorded.push(recordedPanel(app, dashboard, entry.panel!.id, `${table.name}: ${entry.name}`));
  }
  return recorded;
}

async function recordedGrids(app: App): Promise<RecordedStudy[]> {
  const recorded: RecordedStudy[] = [];
  for (const {
    id,
    name,
    body: { data },
  } of app.items('grid')) {
    await completeGrid(app, id);
    const [{ grid, outcomes }, { cells, term, jointTest }] = [await gridCellsOf(app, id), await gridView(app, id)];
    recorded.push({ name, data, request: { kind: 'grid', grid }, value: outcomes });
    if (!jointTest) continue;
    const indexes = [...cells.keys()].filter((index) => cells[index]?.estimate !== undefined);
    recorded.push({
      name: `${name}: joint test`,
      data,
      request: { kind: 'jointTest', grid, indexes, term, draws: jointTest.draws },
      value: jointTest,
    });
  }
  return recorded;
}

/** Runs whatever is stale, then writes the folder, or a ZIP archive of it. Returns the warnings. */
export async function writeReplication(app: App, path: string): Promise<readonly string[]> {
  const items = app.items('analysis');
  if (items.length + app.items('grid').length === 0) throw new InputError('The project has no analysis to replicate.');
  const entries = await entriesOf(
    app,
    items.map(({ id }) => id),
    true,
  );
  const analyses = entries.map(({ name, spec, result }, place) => ({
    name,
    spec,
    result: result!,
    data: items[place].body.data,
  }));
  const studies = [...(await recordedPanels(app)), ...(await recordedGrids(app))];
  const used = app.items('data').filter(({ id }) => [...analyses, ...studies].some(({ data }) => data === id));
  const data = used.map(({ id, name, body: { table, base = table, steps = [] } }) => {
    const others = [...new Set(tablesUsedBy(steps))].map((key) => [key, key] as const);
    return { id, name, table, base, steps, others };
  });
  const study = { name: app.project.name, release: version, data, analyses, studies };
  await app.jobs.run('replication', { path, study }, { title: 'Writing the replication folder' });
  return [];
}
