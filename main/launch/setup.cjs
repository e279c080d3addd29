// What `npm start` and `npm test` share. It runs before anything is installed, so it is plain JavaScript for Node 20.
const { spawnSync } = require('node:child_process');
const { existsSync, statSync } = require('node:fs');
const { join, resolve } = require('node:path');

const root = resolve(__dirname, '../..');

/** Runs a command in the project's root, and ends this process if it fails. */
function run(/** @type {string} */ command, /** @type {string[]} */ words) {
  const shell = process.platform === 'win32' && command === 'npm';
  const { status, error } = spawnSync(command, words, { cwd: root, stdio: 'inherit', shell });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

const npm = (/** @type {string[]} */ ...words) => run('npm', words);

/** Installs when the lock file is newer than what is installed. Installing builds too. */
function installAndBuild() {
  const installed = join(root, 'node_modules/.package-lock.json');
  if (existsSync(installed) && statSync(installed).mtimeMs >= statSync(join(root, 'package-lock.json')).mtimeMs) {
    npm('run', '--silent', 'build');
  } else {
    // The engine warnings are about Node 20; the scripts run on the newer Node that this installs.
    npm('ci', '--include=dev', '--loglevel=error');
  }
}

module.exports = { root, run, npm, installAndBuild };
