// npm run test:install [-- --git]
// Installs the package outside the checkout, from `npm pack` or from the last commit, under the system's own Node.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { projectRoot } from '../support/shared';

const folder = mkdtempSync(join(tmpdir(), 'paneldesk-install-'));
const paneldesk = join(folder, 'node_modules/.bin/paneldesk');

/** Without what `npm run` adds: the newer Node on the path, and this project's settings. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache)$)|NODE$)/.test(name)),
  ),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  PANELDESK_HOME: join(folder, 'home'),
};

const run = (command: string, ...words: string[]) =>
  execFileSync(command, words, { cwd: folder, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

const STUDY = `
const table = tableOf({
  id: [1, 1, 2, 2, 3, 3, 4, 4],
  t: [1, 2, 1, 2, 1, 2, 1, 2],
  d: [0, 1, 0, 1, 0, 0, 0, 0],
  y: [1, 5, 2, 8, 1, 2, 3, 6],
});
runSpec({ method: 'regression', columns: { outcome: 'y', unit: 'id', time: 't', treatment: 'd' } }, table).then(
  (result) => console.log(Number(result.tables.effect?.[0].estimate).toFixed(6)),
);
// @ts-expect-error The types are real ones, not any.
export const wrong = () => runSpec({ method: 1 });
`;

function install() {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  const source = process.argv.includes('--git')
    ? `git+${pathToFileURL(projectRoot)}#${run('git', '-C', projectRoot, 'rev-parse', 'HEAD')}`
    : `./${run('npm', 'pack', '--silent', projectRoot).split('\n').at(-1)}`;
  run('npm', 'install', '--loglevel=error', '--no-audit', source);
}

function checkRun() {
  run(paneldesk, 'methods', 'csdid', '--example', '.');
  assert.match(run(paneldesk, 'run', 'spec.json', '--data', 'data.csv'), /Average effect/);
  run(paneldesk, 'run', 'spec.json', '--data', 'data.csv', '--report', '--out', 'report.pdf');
}

function checkLibrary() {
  const files = ['study.cts', 'study.mts'];
  for (const file of files) writeFileSync(join(folder, file), `import { runSpec, tableOf } from 'paneldesk';${STUDY}`);
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--strict', '--module', 'node16', ...files], { cwd: folder, stdio: 'inherit' });
  for (const script of ['study.cjs', 'study.mjs']) assert.equal(run('node', script), '3.000000');
}

/** Naming a project makes the server load SQLite. */
async function checkServe() {
  const project = join(folder, 'first.paneldesk');
  writeFileSync(
    project,
    gunzipSync(readFileSync(join(projectRoot, 'test/projects/store/fixtures/format-1.paneldesk.gz'))),
  );
  const server = spawn(paneldesk, ['serve', project], { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), exited]);
    const url = /http:\S+/.exec(String(printed))?.[0];
    assert(url, '"paneldesk serve" did not start.');
    assert.match(await (await fetch(url)).text(), /<title>Paneldesk/);
  } finally {
    server.kill();
    await exited;
  }
}

async function main() {
  try {
    install();
    checkRun();
    checkLibrary();
    await checkServe();
    console.log(`Under Node ${run('node', '--version')}, run, serve and the typed library work.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
