import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findMethod, runSpec } from '../../engine';
import { Random } from '../../engine/numerics/random';
import { makeStudy } from '../cluster/study';
import { bundle } from '../support/bundle';
import { useService } from '../support/service';

const KILLS = 6;
const start = useService();
let built: Awaited<ReturnType<typeof bundle>>;
beforeAll(async () => {
  const threads = ['engine', 'job-thread', 'worker'].map((name) => [name, `main/jobs/${name}.ts`]);
  built = await bundle({ service: 'test/main/working-service.ts', ...Object.fromEntries(threads) });
});
afterAll(() => built.remove());

/** Kills the service some time after its first report, and returns all its reports. */
async function killService({ app, home }, words: string[], delay: (first) => number) {
  const { path } = app.project;
  app.closeProject();
  const child = spawn(process.execPath, [built.path('service'), path, ...words], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, TMPDIR: home },
  });
  const ended = once(child, 'close');
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  const reports = () =>
    printed
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  try {
    await Promise.race([once(child.stdout, 'data'), ended]);
    await sleep(delay(reports()[0]));
  } finally {
    child.kill('SIGKILL');
  }
  expect((await ended)[1]).toBe('SIGKILL');
  app.openProject(path);
  expect(app.project['database'].sqlite.pragma('integrity_check', { simple: true })).toBe('ok');
  return reports();
}

test('killed during imports, the project has every acknowledged data set, and each data set whole', async () => {
  const running = start();
  const { app, service } = running;
  const random = Random.seeded(12);
  await service.project.create();
  app.project.items.edit('', (edit) => edit.add({ kind: 'kept', name: 'An unused project leaves no file', body: {} }));
  for (let round = 1; round <= KILLS; round++) {
    const reports = await killService(running, ['import', String(round)], ({ ms }) => (ms / 2) * random.uniform());
    const names = app.items('data').map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(reports.map(({ name }) => name)));
  }
  for (const { name, body } of app.items('data')) {
    const { rows, columns } = app.project.tables.info(body.table);
    const last = Buffer.from(app.project.tables.chunk(columns[2].id, 0, 8 * rows)).readDoubleLE(8 * (rows - 1));
    expect([rows, last]).toEqual([30_000, Number(`${name.replace(/\D/g, '')}.29999`)]);
  }
}, 240_000);

test('killed during a grid, the project keeps every cell that was shown, and its numbers are right', async () => {
  const running = start();
  const { app, service } = running;
  const random = Random.seeded(13);
  const { grid: id } = await makeStudy(app, service);
  const { body } = app.item('grid', id);
  const seeds = Array.from({ length: 2000 }, (_, place) => place + 1);
  await service.items.setBody({ id, label: '', body: { ...body, vary: { seed: seeds } } });
  const finished = async () =>
    (await service.grids.view({ id })).cells.flatMap((cell, index) => (cell ? [{ cell, index }] : []));
  for (let round = 0, kept = 0; round < KILLS; round++) {
    const reports = await killService(running, ['grid', id], () => 100 * random.uniform());
    expect(reports[0].cells).toBeGreaterThan(kept);
    kept = (await finished()).length;
    expect(kept).toBeGreaterThanOrEqual(reports.at(-1).cells);
  }
  const { cell, index } = (await finished()).at(-1)!;
  const { tables } = await runSpec({ ...body.base, seed: seeds[index] }, findMethod('csdid').exampleData());
  expect(cell.lower).toBeCloseTo(tables.effect[0].lower, 12);
}, 240_000);
