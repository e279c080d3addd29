import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findMethod, runGrid } from '../../engine';
import { shardIndexes } from '../../engine/contract/shard';
import { gridCellsOf } from '../../main/service/grid-cells';
import { verifyProject } from '../../main/service/verify';
import { makeStudy } from '../cluster/study';
import { useService } from '../support/service';

const start = useService();

test('a grid reuses stored results, keeps its cells over a restart, and runs only what is new', async () => {
  const { app, service } = start();
  const { analysis, grid: id } = await makeStudy(app, service);
  const left = async () => (await service.grids.view({ id })).cells.filter((cell) => cell === null).length;
  await service.analyses.run({ id: analysis });
  expect(await left()).toBe(11);
  await service.grids.run({ id });
  const before = await service.grids.view({ id });
  expect(before.cells.filter((cell) => cell!.error?.includes('No treated cohort'))).toHaveLength(4);

  const { path } = app.project;
  app.closeProject();
  app.openProject(path);
  expect(await service.grids.view({ id })).toEqual(before);
  const { body } = app.item('grid', id);
  await service.items.setBody({ id, label: '', body: { ...body, vary: { ...body.vary, seed: [1, 2] } } });
  expect(await left()).toBe(12);
});

test('a failed cell gives its reason in the words of the form', async () => {
  const { app, service } = start();
  const { grid: id } = await makeStudy(app, service);
  const body = { ...app.item('grid', id).body, vary: { 'options.control': ['nobody'] } };
  await service.items.setBody({ id, label: '', body });
  const [{ error }] = (await service.grids.view({ id })).cells;
  expect(error).toMatch(/^The option “Control group” must be “Never treated” or “Not yet treated”/);
  expect((await runGrid(body, findMethod('csdid').exampleData()))[0].error).toContain('"control" must be "never"');
});

test('shards merge once, in any order, name those missing, and equal a local run', async () => {
  const { app, service, home } = start();
  const { analysis, grid: id } = await makeStudy(app, service);
  const cells = await gridCellsOf(app, id);
  const shardFile = async (number: number, job = cells.id) => {
    const shard = { number, count: 3 };
    const runs = await runGrid(cells.grid, findMethod('csdid').exampleData(), {
      indexes: shardIndexes(shard, 12),
      brief: true,
    });
    writeFileSync(join(home, `${number}.json`), JSON.stringify({ job, shard, runs }));
    return app.files.grant(join(home, `${number}.json`)).handle;
  };
  const merge = async (...handles: Promise<string>[]) =>
    service.jobArrays.merge({ id, handles: await Promise.all(handles) });
  await expect(merge(shardFile(1, 'other'))).rejects.toThrow('belongs to another job');
  expect(await merge(shardFile(2))).toEqual({ added: 4, missing: [1, 3] });
  expect(await merge(shardFile(3), shardFile(2))).toEqual({ added: 4, missing: [1] });
  expect(await merge(shardFile(1))).toEqual({ added: 4, missing: [] });

  const { run, result } = await service.analyses.run({ id: analysis });
  app.project.results.put(analysis, [{ run, value: { ...result, scalars: { units: 1 } } }]);
  expect(await verifyProject(app)).toMatchObject([
    { differences: ['scalars/units: expected 1, got 240'] },
    { name: 'Choices', numbers: 40, differences: [] },
  ]);
});

test('new data make a grid and a dashboard stale, and one refresh mends both; a wider grid is not stale', async () => {
  const { app, service } = start();
  const { analysis, grid: id, dashboard } = await makeStudy(app, service);
  const settings = { placebos: { draws: 21 } };
  await service.items.setBody({ id: dashboard, label: '', body: { analysis, settings } });
  await service.grids.run({ id });
  await service.sensitivity.run({ id: dashboard, panel: 'trends' });
  const { body } = app.item('grid', id);
  await service.items.setBody({ id, label: '', body: { ...body, vary: { ...body.vary, seed: [1, 2] } } });
  expect(await service.analyses.stale()).toEqual([]);

  await service.data.setSteps({ id: body.data, steps: [{ kind: 'filter', formula: 'state > 1' }], label: '' });
  const ids = await service.analyses.stale();
  expect(ids).toEqual([dashboard, id]);
  expect(await service.analyses.refresh({ ids })).toEqual([]);
  expect(await service.analyses.stale()).toEqual([]);
}, 120_000);
