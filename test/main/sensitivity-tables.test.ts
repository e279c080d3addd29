import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { patchSpec } from '../../engine/contract/spec';
import { Replication } from '../../projects/export/replicate';
import { defaultLayout } from '../../projects/present/layout';
import { newLink } from '../../projects/present/report';
import { useService } from '../support/service';

const start = useService();

async function study(source: string, trends?: object) {
  const { app, service, home } = start();
  const first = await service.methods.openExample({ method: 'csdid' });
  const { body } = app.item('analysis', first);
  const withOptions = (options) => ({ ...body, spec: patchSpec(body.spec, { options }) });
  const { id: second } = await service.items.create({
    kind: 'analysis',
    name: 'Not yet',
    body: withOptions({ control: 'notYet' }),
  });
  const layout = { ...defaultLayout([first, second], ''), source };
  const { id } = await service.items.create({ kind: 'table', name: 'Checks', body: { layout, trends, latex: {} } });
  return { app, service, home, first, second, withOptions, table: app.item('table', id) };
}

const cellsOf = ({ rows }, name: string) => rows.find(({ cells }) => cells[0].text === name).cells.slice(1);

test('robust intervals are those of the honest-did method, and follow their analysis', async () => {
  const { app, service, second, withOptions, table } = await study('trends', { target: 'average' });
  expect((await service.tables.preview(table)).pending).toEqual([table.id]);
  expect(await service.analyses.refresh({ ids: [table.id] })).toEqual([]);
  const built = await service.tables.preview(table);
  expect(built.pending).toEqual([]);
  expect(built.rows.map(({ label }) => label).join('; ')).toBe(
    'Estimate; Parallel trends; M = 0; M = 0.5; M = 1; M = 1.5; M = 2; Breakdown M',
  );

  const { data, spec } = app.item('analysis', second).body;
  const options = { restriction: 'relative', target: 'average', m: [0.5] };
  const honest = await service.analyses.create({ data, spec: { method: 'honest-did', input: { spec }, options } });
  const [direct] = (await service.analyses.run(honest)).result.tables.sensitivity!.filter(({ m }) => m === 0.5);
  const [lower, upper] = JSON.parse(cellsOf(built.table, 'M = 0.5')[1].text);
  expect(lower).toBeCloseTo(direct.lower as number, 3);
  expect(upper).toBeCloseTo(direct.upper as number, 3);
  expect(built.table.notes[0]).toMatch(/95% intervals of Rambachan and Roth for the average effect/);
  expect(built.table.notes[0]).not.toContain('p<');

  await service.items.setBody({ id: second, label: 'change', body: withOptions({ estimator: 'reg' }) });
  const stale = await service.tables.preview(table);
  expect([stale.pending, cellsOf(stale.table, 'M = 1')[1].text]).toEqual([[table.id], '']);
  expect(cellsOf(await service.tables.whole(table), 'M = 1')[1].text).toMatch(/^\[/);
});

test('bounds in the units of the outcome share the first column’s range', async () => {
  const { service, table } = await study('trends', { restriction: 'smoothness' });
  const bounds = (await service.tables.whole(table)).rows.filter(({ cells }) => cells[0].text.startsWith('M = '));
  expect(bounds.length).toBeGreaterThan(4);
  expect(bounds.flatMap(({ cells }) => cells).every(({ text }) => text)).toBe(true);
  expect((await service.tables.preview(table)).pending).toEqual([]);
});

test.each([
  ['inference', 'Analytic', '***'],
  ['estimators', 'This analysis', '***'],
  ['influence', 'All the data', ''],
  ['placebos', 'The real start', '***'],
])('a table of %s holds the analysis’s own estimate among its checks', async (source, row, stars) => {
  const { service, first, table } = await study(source);
  const whole = await service.tables.whole(table);
  const { estimate } = (await service.analyses.stored({ id: first }))!.result.tables.effect![0];
  expect(cellsOf(whole, row)[0]).toMatchObject({ value: expect.closeTo(estimate as number, 10), stars });
  expect(whole.rows.filter(({ kind, cells }) => !kind && cells[1].value !== undefined).length).toBeGreaterThan(4);
});

test('a column whose method has no such check is named, and spoils no other', async () => {
  const { service, second, withOptions, table } = await study('trends');
  const { data, spec } = withOptions({});
  const body = {
    data,
    spec: { method: 'regression', columns: { outcome: spec.columns!.outcome, covariates: ['log_pop'] } },
  };
  await service.items.setBody({ id: second, label: 'change', body });
  await expect(service.tables.whole(table)).rejects.toThrow(/"Not yet" could not be checked.*Parallel trends/);
  expect(cellsOf((await service.tables.preview(table)).table, 'M = 1')[0].text).toMatch(/^\[/);
});

test('it goes into a report, the linked folder and the replication folder', async () => {
  const { app, service, home, first, second, table } = await study('trends');
  const blocks = [{ kind: 'exhibit', item: table.id, exhibit: '' } as const];
  const report = { name: 'Paper', body: { title: '', author: '', paper: 'a4', greyscale: false, blocks } } as const;
  expect((await service.reports.preview(report)).pending).toContain(table.id);

  const omitted = [first, second, app.items('data')[0].id];
  const link = await service.items.create({ kind: 'link', name: 'Paper', body: { ...newLink, omitted } });
  await service.links.setFolder({ id: link.id, handle: app.files.grant(join(home, 'paper')).handle });
  await service.links.update(link);
  expect(readFileSync(join(home, 'paper/tables/checks.tex'), 'utf8')).toContain('Breakdown M');
  const { manuscript, pending } = await service.reports.preview(report);
  expect([pending, cellsOf(manuscript.parts[0].table, 'Breakdown M')[0].value > 0]).toEqual([[], true]);

  const replication = new Replication((await service.replication.save(app.files.grant(home)))!.name);
  const { studies } = await replication.manifest();
  expect(studies).toHaveLength(2);
  expect((await replication.check(studies[1])).differences).toEqual([]);
});
