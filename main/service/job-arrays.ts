import { type Shard, shardIndexes } from '../../engine/contract/shard';
import { range } from '../../engine/numerics/vector';
import { lawsSchema } from '../../projects/store/grid-schemas';
import type { App } from './app';
import { panelWork } from './dashboards';
import { gridCellsOf } from './grid-cells';
import { finishedRun } from './results';

// Grids and calibrations go out to a cluster as job folders, and come back as shards. Merging one twice changes nothing.

export interface Merged {
  /** Cells or laws that were new. */
  readonly added: number;
  /** The numbers of the shards still wanted. */
  readonly missing: readonly number[];
}

const missingShards = (count: number, total: number, isMissing: (index: number) => boolean): number[] =>
  range(count)
    .map((place): Shard => ({ number: place + 1, count }))
    .filter((shard) => shardIndexes(shard, total).some(isMissing))
    .map(({ number }) => number);

const isGrid = (app: App, id: string): boolean => app.project.items.get(id).kind === 'grid';

/** `id` is a grid, or the dashboard whose calibration is wanted. */
export async function writeJobArray(app: App, id: string, shards: number, path: string): Promise<void> {
  const settings = { title: 'Writing the job folder' };
  if (isGrid(app, id)) {
    const { id: job, grid, keys, table } = await gridCellsOf(app, id);
    const array = { id: job, command: 'grid', input: grid, shards: Math.min(shards, keys.length) } as const;
    return app.jobs.run('jobArray', { path, array, table: table?.id }, settings);
  }
  const { name, spec, options, table } = panelWork(app, app.item('sensitivity', id), 'calibration');
  return app.jobs.run(
    'jobArray',
    { path, array: { id: name.key, command: 'calibration-laws', input: { spec, options }, shards }, table },
    settings,
  );
}

async function mergeGrid(app: App, id: string, paths: readonly string[]): Promise<Merged> {
  const cells = await gridCellsOf(app, id);
  cells.collect();
  let [added, count] = [0, 0];
  for (const path of paths) {
    const read = await app.jobs.run('gridShard', { path, id: cells.id });
    added += cells.keep(read.cells);
    count = read.shard.count;
    app.emit('cells', { item: id });
  }
  return { added, missing: missingShards(count, cells.keys.length, (index) => !cells.outcomes[index]) };
}

async function mergeLaws(app: App, id: string, paths: readonly string[]): Promise<Merged> {
  const { results } = app.project;
  const { name, spec, options, table } = panelWork(app, app.item('sensitivity', id), 'calibration');
  const lawsKey = { ...name, key: `${name.key}/laws` };
  const earlier = results.get(lawsKey.key, lawsSchema) ?? [];
  const { laws, panel, count } = await app.jobs.run(
    'calibrationShards',
    { spec, options, table, id: name.key, paths, laws: earlier },
    { title: 'Merging shards', item: id },
  );
  results.put(id, [
    { run: finishedRun(lawsKey, spec), value: laws },
    { run: finishedRun(name, spec), value: panel },
  ]);
  app.emit('result', { item: id });
  const merged = new Set(laws.map(({ index }) => index));
  return {
    added: laws.length - earlier.length,
    missing: missingShards(count, panel.progress?.total ?? 0, (index) => !merged.has(index)),
  };
}

export const mergeShards = (app: App, id: string, paths: readonly string[]): Promise<Merged> =>
  (isGrid(app, id) ? mergeGrid : mergeLaws)(app, id, paths);
