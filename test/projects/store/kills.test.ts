import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Random } from '../../../engine/numerics/random';
import { Project } from '../../../projects/store/project';
import { bundle } from '../../support/bundle';
import { temporaryFolder } from '../../support/temporary';

let built: Awaited<ReturnType<typeof bundle>>;
beforeAll(async () => void (built = await bundle({ writer: 'test/projects/store/writer.ts' })));
afterAll(() => built.remove());

/** Kills a writer once `wait` is over, and returns the steps that it had acknowledged. */
async function killWriter(path: string, round: number, wait: () => unknown) {
  const writer = spawn(process.execPath, [built.path('writer'), path, String(round)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(writer, 'close');
  let printed = '';
  writer.stdout.on('data', (text) => (printed += text));
  try {
    await Promise.race([once(writer.stdout, 'data'), ended]);
    await wait();
  } finally {
    writer.kill('SIGKILL');
  }
  expect((await ended)[1]).toBe('SIGKILL');
  return printed.split('\n').slice(1, -1);
}

function expectWhole({ items, tables, results }: Project, acknowledged: string[]) {
  const all = items.list();
  const namesOf = (kind: string) => all.filter((item) => item.kind === kind).map(({ name }) => name);
  expect(all.map(({ name }) => name)).toEqual(expect.arrayContaining(acknowledged));
  expect(namesOf('left')).toEqual(namesOf('right'));
  for (const { kind, id, name, body } of all) {
    if (kind === 'grid') expect(acknowledged.includes(name) ? [20] : [0, 20]).toContain(results.runs(id).length);
    if (kind === 'data') expect(tables.chunk(tables.info(body as string).columns[0].id, 2, 40_000).at(-1)).toBe(3);
  }
}

it('after each of 100 kills the file opens, with every acknowledged edit and no half of one', async () => {
  const random = Random.seeded(8);
  let total = 0;
  for (let file = 0; file < 10; file++) {
    const folder = temporaryFolder();
    const path = join(folder, 'killed.paneldesk');
    const acknowledged: string[] = [];
    for (let round = 0; round < 10; round++) {
      acknowledged.push(...(await killWriter(path, round, () => sleep(40 * random.uniform()))));
      const project = Project.open(path);
      expectWhole(project, acknowledged);
      expect(project['database'].sqlite.pragma('integrity_check', { simple: true })).toBe('ok');
      project.close();
      expect(readdirSync(folder)).toEqual(['killed.paneldesk']);
    }
    total += acknowledged.length;
  }
  expect(total).toBeGreaterThan(0);
}, 240_000);

it('a project that another process has open is refused, until that process dies', async () => {
  const path = join(temporaryFolder(), 'shared.paneldesk');
  await killWriter(path, 0, () => expect(() => Project.open(path)).toThrow('is open in another'));
  Project.open(path).close();
});
