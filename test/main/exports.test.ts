import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { patchSpec } from '../../engine/contract/spec';
import { rebuild } from '../../main/service/data-sets';
import { runJointTest } from '../../main/service/grids';
import { Replication } from '../../projects/export/replicate';
import { defaultLayout } from '../../projects/present/layout';
import { newLink } from '../../projects/present/report';
import { useService } from '../support/service';

const start = useService();

async function study() {
  const { app, service, home } = start();
  const id = await service.methods.openExample({ method: 'regression' });
  await service.items.update({ ids: [id], fields: { name: 'Main' } });
  const table = await service.items.create({
    kind: 'table',
    name: 'Results',
    body: { layout: defaultLayout([id], ''), latex: {} },
  });
  const { body } = app.item('analysis', id);
  const useClassical = () =>
    service.items.setBody({
      id,
      label: 'change',
      body: { ...body, spec: patchSpec(body.spec, { options: { vcov: 'iid' } }) },
    });
  return { app, service, home, id, data: body.data!, table: app.item('table', table.id), useClassical };
}

test('a saved table never shows a stale result, and its export runs what is stale', async () => {
  const { service, id, table, useClassical } = await study();
  expect((await service.tables.whole(table)).notes[0]).toContain('CR2');
  await useClassical();
  expect(await service.tables.preview(table)).toMatchObject({ pending: [id], table: { rows: [] } });
  expect((await service.tables.whole(table)).notes[0]).toContain('Classical');
  await service.items.remove({ ids: [id] });
  await expect(service.tables.whole(table)).rejects.toThrow(/analysis was deleted/);
});

test('summary and balance tables take the order, names and digits of the layout', async () => {
  const { service, data, table } = await study();
  const layout = { ...table.body.layout, digits: 1, order: ['log_jobs'], renamed: [['log_jobs', 'Jobs'] as const] };
  for (const kind of ['summary', 'balance'] as const) {
    const describes = { kind, data, columns: ['subsidy', 'income_growth', 'log_jobs'] };
    const built = await service.tables.preview({ name: 'Data', body: { layout, describes, latex: {} } });
    expect(built.table.rows).toHaveLength(kind === 'summary' ? 3 : 2);
    const [name, ...numbers] = built.table.rows[0].cells;
    expect(name.text).toBe('Jobs');
    expect(numbers[2].text).toBe(numbers[2].value!.toFixed(1));
  }
});

test('a report with a part that is gone is previewed, but not exported', async () => {
  const { service, id } = await study();
  const blocks = [{ kind: 'exhibit', item: id, exhibit: 'figure:none' } as const];
  const body = { title: '', author: '', paper: 'a4', greyscale: false, blocks } as const;
  const report = await service.items.create({ kind: 'report', name: 'Paper', body });
  expect((await service.reports.preview({ name: 'Paper', body })).blocks[0].problem).toMatch(/no current version/);
  await expect(service.reports.save({ id: report.id, format: 'html' })).rejects.toThrow(/Part 1 of "Paper" is missing/);
});

test('a linked folder follows results, keeps its names, and tells of files that it no longer makes', async () => {
  const { app, service, home, id, data, table, useClassical } = await study();
  const body = { ...newLink, figureFormat: 'svg', omitted: [data] };
  const link = await service.items.create({ kind: 'link', name: 'Paper', body });
  await service.links.setFolder({ id: link.id, handle: app.files.grant(join(home, 'paper')).handle });
  const read = (file: string) => readFileSync(join(home, 'paper', file), 'utf8');
  const first = await service.links.update(link);
  const numbers = read('numbers.tex');

  await service.items.update({ ids: [id, table.id], fields: { name: 'Renamed' } });
  await useClassical();
  expect((await service.links.update(link)).files).toEqual(first.files);
  expect(read('tables/results.tex')).toContain('Classical');
  const standardError = (text: string) => /MainSE}{\\ensuremath{(.*?)}/.exec(text)![1];
  expect(standardError(read('numbers.tex'))).not.toBe(standardError(numbers));

  await service.items.remove({ ids: [table.id] });
  expect((await service.links.update(link)).abandoned).toEqual(['tables/results.tex']);
});

test('a replication folder replays its steps, and notices a changed number or datum', async () => {
  const { app, service, home, data } = await study();
  await rebuild(app, data, { steps: [{ kind: 'filter', formula: 'year > 2010' }] }, 'filter');
  const { name: folder } = (await service.replication.save(app.files.grant(home)))!;
  const check = async () => {
    const replication = new Replication(folder);
    return replication.check((await replication.manifest()).analyses[0]);
  };
  const edit = (file: string, change: (text: string) => string) =>
    writeFileSync(join(folder, file), change(readFileSync(join(folder, file), 'utf8')));
  const checked = await check();
  expect(checked.differences).toEqual([]);
  expect(checked.numbers).toBeGreaterThan(100);
  expect(existsSync(join(folder, 'scripts/main/clubsandwich.R'))).toBe(true);

  edit('results/main.json', (text) => text.replace('"observations":1680', '"observations":1681'));
  expect((await check()).differences).toEqual(['scalars/observations: expected 1681, got 1680']);
  const [{ id: file }] = (await new Replication(folder).manifest()).data;
  edit(`data/${file}.csv`, (text) => text.replace(/\d\.(?=.*\n$)/g, '9.'));
  expect((await check()).differences.length).toBeGreaterThan(10);
});

test('a replication folder also checks dashboards, grids and joint tests', async () => {
  const { app, service, home, id, data } = await study();
  const base = app.item('analysis', id).body.spec;
  const grid = await service.items.create({
    kind: 'grid',
    name: 'Grid',
    body: { data, base, vary: { 'options.vcov': ['iid', 'CR1'] } },
  });
  await runJointTest(app, grid.id, 19);
  const pasted = {
    periods: [-2, 0],
    estimates: [0.1, 1],
    covariance: [
      [0.04, 0],
      [0, 0.04],
    ],
  };
  await service.items.create({ kind: 'sensitivity', name: 'Trends', body: { settings: { trends: { pasted } } } });
  const replication = new Replication((await service.replication.save(app.files.grant(home)))!.name);
  const { studies } = await replication.manifest();
  expect(studies).toHaveLength(3);
  for (const listed of studies) {
    const { numbers, differences } = await replication.check(listed);
    expect(differences).toEqual([]);
    expect(numbers).toBeGreaterThan(5);
  }
});
