// npm start: installs, builds and starts the app; in a browser where Electron cannot be had.
const { spawn, spawnSync } = require('node:child_process');
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { installAndBuild, root, run } = require('./setup.cjs');

const paneldesk = join(root, 'main/cli/paneldesk.cjs');
const given = process.argv.slice(2);
const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
// Chromium refuses to sandbox itself as root.
const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** The `electron` package downloads its binary on first use, which needs a newer Node than 20. */
function findElectron() {
  const node = join(root, 'node_modules/node', require(join(root, 'node_modules/node/package.json')).bin.node);
  const { status, stdout } = spawnSync(node, ['-p', 'require("electron")'], {
    cwd: root,
    encoding: 'utf8',
    timeout: 600_000,
  });
  const path = status === 0 ? stdout.trim().split('\n').at(-1) : undefined;
  return path && existsSync(path) ? path : undefined;
}

function printExample() {
  const folder = mkdtempSync(join(tmpdir(), 'paneldesk-'));
  spawnSync(process.execPath, [paneldesk, 'methods', 'csdid', '--example', folder]);
  run(process.execPath, [paneldesk, 'run', join(folder, 'spec.json'), '--data', join(folder, 'data.csv')]);
  rmSync(folder, { recursive: true });
}

/** Resolves with the exit code, or with 0 when it was this process that was told to stop. */
function keepRunning(/** @type {string} */ command, /** @type {string[]} */ words) {
  const child = spawn(command, words, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill('SIGTERM'));
  return new Promise((done) =>
    child.on('exit', (code) => done(child.killed ? 0 : (code ?? 1))).on('error', () => done(1)),
  );
}

async function main() {
  installAndBuild();
  const electron = hasDisplay ? findElectron() : undefined;
  if (electron && (await keepRunning(electron, [root, ...flags, ...given])) === 0) return;
  const reason = !hasDisplay
    ? 'There is no display for Electron'
    : electron
      ? 'Electron did not run'
      : 'Electron could not be downloaded';
  console.log(`${reason}, so the same app is served to a browser on this computer.`);
  if (!hasDisplay) printExample();
  process.exitCode = await keepRunning(process.execPath, [paneldesk, 'serve', ...given]);
}

void main();
