import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { defaultLayout } from '../../../projects/present/layout';
import { newLink } from '../../../projects/present/report';
import { migrations } from '../../../projects/store/migrations';
import { makeStudy } from '../../cluster/study';
import { useService } from '../../support/service';

const start = useService();
const fixture = (version: number) => join(__dirname, 'fixtures', `format-${version}.paneldesk.gz`);

async function writeFixture(version: number) {
  const { app, service } = start();
  const { analysis: id, grid, dashboard } = await makeStudy(app, service);
  const steps = [{ kind: 'filter', formula: 'year > 2010' }] as const;
  await service.data.setSteps({ id: app.items('data')[0].id, steps, label: 'a step' });
  await service.analyses.run({ id });
  await service.grids.run({ id: grid });
  await service.sensitivity.run({ id: dashboard, panel: 'trends' });
  const table = await service.items.create({
    kind: 'table',
    name: 'Estimates',
    body: { layout: defaultLayout([id], ''), latex: {} },
  });
  const robust = await service.items.create({
    kind: 'table',
    name: 'Robust intervals',
    body: { layout: { ...defaultLayout([id], ''), source: 'trends' }, trends: { range: 1 }, latex: {} },
  });
  await service.tables.whole(robust);
  const blocks = [
    { kind: 'methods', analyses: [id], text: null },
    { kind: 'exhibit', item: table.id, exhibit: '' },
  ];
  await service.items.create({
    kind: 'report',
    name: 'Report',
    body: { title: '', author: '', paper: 'a4', greyscale: false, blocks },
  });
  await service.items.create({ kind: 'link', name: 'Paper', body: newLink });
  await service.items.update({ ids: [id], fields: { folder: 'Main', tags: ['kept'], starred: true, note: 'Déjà vu' } });
  const { path } = app.project;
  app.closeProject();
  writeFileSync(fixture(version), gzipSync(readFileSync(path)));
}

it.each(migrations.map((_, place) => place + 1))('a project of format version %i opens whole', async (version) => {
  if (!existsSync(fixture(version)) && version === migrations.length) {
    await writeFixture(version);
    expect.fail('The new format version had no fixture. One has been written: commit it.');
  }
  const { app, service, home } = start();
  const path = join(home, 'old.paneldesk');
  writeFileSync(path, gunzipSync(readFileSync(fixture(version))));
  app.openProject(path);
  const [analysis] = app.items('analysis');
  expect(analysis).toMatchObject({ folder: 'Main', tags: ['kept'], starred: true, note: 'Déjà vu' });

  expect(app.project.items.list().map(({ kind }) => kind)).toEqual([
    'data',
    'analysis',
    'grid',
    'sensitivity',
    'table',
    'table',
    'report',
    'link',
  ]);
  expect([app.items('data')[0].body.steps?.length, app.items('report')[0].body.blocks.length]).toEqual([1, 2]);
  expect(app.project.results.runs(app.items('grid')[0].id)).toHaveLength(12);
  expect(app.project.results.runs(app.items('sensitivity')[0].id)).toHaveLength(1);
  const robust = app.items('table')[1];
  expect(app.project.results.runs(robust.id)).toHaveLength(1);
  expect((await service.tables.whole(robust)).rows.map(({ cells }) => cells[0].text)).toContain('M = 0.8');

  const stored = (await service.analyses.stored(analysis))!.result.tables.effect![0];
  const body = { ...analysis.body, spec: { ...analysis.body.spec, seed: 2 } };
  await service.items.setBody({ id: analysis.id, body, label: 'another seed' });
  const again = (await service.analyses.run(analysis)).result.tables.effect![0];
  expect(again.estimate).toBeCloseTo(stored.estimate as number, 10);
});
