import { methods } from '../../engine/catalogue';
import { attempt, InputError } from '../../engine/contract/errors';
import { inFormWords } from '../../engine/contract/form-words';
import type { Item } from '../../projects/store/items';
import { resultKey } from '../../projects/store/result-key';
import type { App } from './app';
import { dashboardPanels, hasCurrentPanel } from './dashboards';
import { gridCellsOf } from './grid-cells';
import { completeGrid } from './grids';
import type { Body } from './item-kinds';
import { currentRun, freshOutcome, tableOfAnalysis } from './results';
import { buildTable } from './saved-tables';

/** Naming all the cells of a large grid takes seconds, so it waits until one of this many recent runs is outdated. */
const RUNS_SAMPLED = 200;

/** A grid that was only stopped or widened is unfinished, not stale. */
async function isGridStale(app: App, grid: Item<Body<'grid'>>): Promise<boolean> {
  const table = tableOfAnalysis(app, grid);
  const isOutdated = app.project.results.runs(grid.id, RUNS_SAMPLED).some((run) => {
    const { data, methodVersion } = resultKey(run.spec, table);
    return data !== run.data || methodVersion !== run.methodVersion;
  });
  if (!isOutdated) return false;
  const cells = await gridCellsOf(app, grid.id);
  cells.collect();
  return cells.missing.length > 0;
}

function orRefusal(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

/** Analyses come first, since the others reuse their results. */
export async function staleItems(app: App): Promise<string[]> {
  const hasRun = ({ id }: Item): boolean => app.project.results.runs(id, 1).length > 0;
  const stale: Item[] = [
    ...app.items('analysis').filter((analysis) => !currentRun(app, analysis) && hasRun(analysis)),
    ...app.items('sensitivity').filter((item) => hasRun(item) && attempt(() => hasCurrentPanel(app, item)) === false),
  ];
  for (const grid of app.items('grid')) if ((await isGridStale(app, grid).catch(orRefusal)) === true) stale.push(grid);
  return stale.map(({ id }) => id);
}

async function refreshItem(app: App, id: string): Promise<unknown> {
  const { kind } = app.project.items.get(id);
  if (kind === 'analysis') return freshOutcome(app, id);
  if (kind === 'table')
    return buildTable(app, app.item('table', id), true).finally(() => app.emit('result', { item: id }));
  return kind === 'grid' ? completeGrid(app, id) : dashboardPanels(app, id, true);
}

export async function refreshItems(app: App, ids: readonly string[]): Promise<{ id: string; message: string }[]> {
  const refused = [];
  for (const id of ids) {
    const outcome = await refreshItem(app, id).catch(orRefusal);
    if (!(outcome instanceof InputError)) continue;
    const isAnalysis = app.project.items.find(id)?.kind === 'analysis';
    const { message } = outcome;
    refused.push({
      id,
      message: isAnalysis ? inFormWords(message, app.item('analysis', id).body.spec, methods) : message,
    });
  }
  return refused;
}
