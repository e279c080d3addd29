import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { progressBar } from '../../main/cli/progress';
import { bundle } from '../support/bundle';

const cwd = mkdtempSync(join(tmpdir(), 'paneldesk-cli-'));
let built: Awaited<ReturnType<typeof bundle>>;

const paneldesk = (words: string) =>
  spawnSync(process.execPath, [built.path('cli'), ...words.split(' ')], { cwd, encoding: 'utf8' });
const run = (flags: string) => paneldesk(`run spec.json --data data.csv --threads 1 ${flags}`.trim());

beforeAll(async () => {
  built = await bundle({ cli: 'main/cli/index.ts' });
  expect(paneldesk('methods regression --example .').status).toBe(0);
});

afterAll(() => {
  built.remove();
  rmSync(cwd, { recursive: true });
});

test('every format holds the estimate that the JSON does', () => {
  const { estimate } = JSON.parse(run('--json').stdout).tables.effect[0];
  for (const flags of ['', '--format latex', '--format html', '--format markdown']) {
    expect(run(flags).stdout.replace(/<[^>]*>/g, '')).toContain(estimate.toFixed(4));
  }
  expect(run('--table effect --out table.csv').stderr).toMatch(/^Warning: Units start treatment in different periods/);
  expect(readFileSync(join(cwd, 'table.csv'), 'utf8').split('\n')[1]).toContain(`ATT,${estimate},`);
});

test.each([
  ['run none.json', /specification file "none\.json" does not exist/],
  ['run broken.json', /"broken\.json" is not valid JSON on line 2/],
  ['run spec.json --format docs', /no format "docs"/],
  ['run spec.json --threads 0', /whole number from 1/],
  ['run spec.json --data data.csv --out data.csv', /would overwrite/],
  ['run spec.json --data data.csv --table efect', /no table "efect"\. Did you mean "effect"/],
  ['methods regresion', /Did you mean "regression"/],
  ['replicate .', /replication\.json" is missing/],
])('%s is refused', (words, message) => {
  writeFileSync(join(cwd, 'broken.json'), '{"method": "regression"\n "options": {}}');
  const { status, stdout, stderr } = paneldesk(words);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

test('the help of a method gives each option with its values and default', () => {
  expect(paneldesk('methods csdid').stdout.replace(/\s+/g, ' ')).toMatch(
    /control Control group\..*"notYet".*Default: "never"/,
  );
});

test('progress shows only on a terminal', () => {
  expect(progressBar({ isTTY: false } as NodeJS.WriteStream).onProgress).toBeUndefined();
  expect(progressBar({ isTTY: true } as NodeJS.WriteStream).onProgress).toBeDefined();
});
