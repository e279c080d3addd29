import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rolldown } from 'rolldown';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { InputError, runSpec } from '../../../engine';
import { createWorkspace } from '../../../engine/contract/task';
import { createPool, type Pool } from '../../../main/jobs/pool';
import { projectRoot } from '../../support/shared';
import { staggeredPanel } from '../../support/staggered-panel';
import { meet } from './meeting-task';

const folder = mkdtempSync(join(tmpdir(), 'paneldesk-pool-'));
let pool: Pool;

beforeAll(async () => {
  const imports = [join(projectRoot, 'main/jobs/worker.ts'), join(__dirname, 'meeting-task.ts')];
  writeFileSync(join(folder, 'entry.ts'), imports.map((path) => `import ${JSON.stringify(path)};`).join('\n'));
  const bundle = await rolldown({ input: join(folder, 'entry.ts'), platform: 'node', logLevel: 'silent' });
  await bundle.write({ file: join(folder, 'worker.cjs'), format: 'cjs', codeSplitting: false });
  pool = createPool(2, join(folder, 'worker.cjs'));
});

afterAll(async () => {
  await pool.close();
  rmSync(folder, { recursive: true });
});

const meeting = (refuseOnWorker: boolean) =>
  createWorkspace(1, pool).map(meet, { arrived: new Int32Array(new SharedArrayBuffer(4)), refuseOnWorker }, 6, {
    label: '',
    heavy: true,
  });

test('both threads take indexes, and each index keeps its own random stream', async () => {
  const outputs = await meeting(false);
  const alone = await createWorkspace(1).map(meet, { arrived: Int32Array.of(2), refuseOnWorker: false }, 6, {
    label: '',
  });
  expect(new Set(outputs.map(({ thread }) => thread)).size).toBe(2);
  expect(outputs.map(({ draw }) => draw)).toEqual(alone.map(({ draw }) => draw));
});

test("a worker's refusal reaches the caller, and the pool works afterwards", async () => {
  await expect(meeting(true)).rejects.toThrow(new InputError('Refused on a worker.'));
  expect(await meeting(false)).toHaveLength(6);
});

test('a bootstrap on two threads equals the one on a single thread', async () => {
  const table = staggeredPanel({ units: 500, periods: 2, cohorts: [0, 2] });
  const columns = { outcome: 'y', unit: 'id', time: 't', cohort: 'g', covariates: ['x1'] };
  const spec = { method: 'drdid', columns, options: { inference: 'weighted' } };
  expect(await runSpec(spec, table, pool)).toEqual(await runSpec(spec, table));
});
