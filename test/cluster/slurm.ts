// npm run test:slurm: exports a grid and a calibration, runs them on a real Slurm, merges them, and compares with a local run.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { forkEngine } from '../../main/jobs/child-engine';
import { dispatch, type Service } from '../../main/service';
import { App } from '../../main/service/app';
import { computePanel, storedPanel } from '../../main/service/dashboards';
import { onPath } from '../e2e/harness/programs';
import { projectRoot } from '../support/shared';
import { makeStudy } from './study';

const home = mkdtempSync(join(tmpdir(), 'paneldesk-cluster-'));
const openApp = () =>
  new App({
    settingsFolder: home,
    projectsFolder: home,
    startEngine: () => forkEngine(join(projectRoot, 'out/main/engine.js')),
  });
const SHARDS = [1, 2, 3];

const runTask = (folder: string, task: number) =>
  spawnSync('bash', ['run.sbatch'], {
    cwd: folder,
    env: { ...process.env, SLURM_ARRAY_TASK_ID: String(task) },
    encoding: 'utf8',
  });

function runArrays(folders: string[]) {
  const canStart = process.getuid?.() === 0 && onPath('slurmctld') && onPath('munged');
  const { status } = canStart
    ? spawnSync('bash', [join(__dirname, 'one-node.sh'), ...folders], { stdio: 'inherit' })
    : { status: 77 };
  if (status !== 77) return assert.equal(status, 0);
  console.log("Slurm cannot start here, so the array script is run with Slurm's variables set.");
  for (const folder of folders) for (const task of SHARDS) assert.equal(runTask(folder, task).status, 0);
}

async function main() {
  let app = openApp();
  const { dashboard } = await makeStudy(app, {
    methods: { openExample: (input: unknown) => dispatch(app, 'methods.openExample', input) },
  } as Service);
  const { path } = app.project;
  app.dispose();
  const project = (...words: string[]) =>
    spawnSync(process.execPath, [join(projectRoot, 'main/cli/paneldesk.cjs'), 'project', path, ...words], {
      encoding: 'utf8',
      env: { ...process.env, PANELDESK_HOME: home },
    }).stdout;
  const items = ['Choices', 'Checks'];
  for (const item of items) project('--item', item, '--job-array', join(home, item), '--shards', '3');
  runArrays(items.map((item) => join(home, item)));

  for (const item of items) {
    const merge = (shards: number[]) =>
      project('--item', item, '--merge', ...shards.map((shard) => join(home, item, `shards/${shard}.json`)));
    assert.match(merge([3, 1]), /Still missing: shard 2\./);
    assert.match(merge([2]), /No shard is missing/);
    assert.match(merge(SHARDS), /Added 0 results/);
  }
  assert.match(project('--verify'), /ok +Choices: 40 numbers agree/);
  app = openApp();
  app.openProject(path);
  const merged = storedPanel(app, app.item('sensitivity', dashboard), 'calibration');
  const local = await computePanel(app, app.item('sensitivity', dashboard), 'calibration').finally(() => app.dispose());
  assert.deepEqual(merged, JSON.parse(JSON.stringify(local)));

  appendFileSync(join(home, 'Choices/data.csv'), '\n');
  rmSync(join(home, 'Choices/shards/1.json'));
  assert.match(runTask(join(home, 'Choices'), 1).stderr, /is not the file that was exported/);
  console.log('The grid and the calibration from the cluster equal local runs.');
}

void main().finally(() => rmSync(home, { recursive: true }));
