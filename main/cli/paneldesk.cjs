#!/usr/bin/env node
// better-sqlite3 crashes under Node 20, so the commands that open a project file run under the npm package `node`.
const NEED_SQLITE = ['serve', 'project'];
const LEAST_NODE = 22;

function handOver() {
  const { dirname, join } = require('node:path');
  const manifest = require.resolve('node/package.json');
  const node = join(dirname(manifest), require(manifest).bin.node);
  const child = require('node:child_process').spawn(node, process.argv.slice(1), { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
  child.on('error', () => {
    console.error(`This command needs Node ${LEAST_NODE} or later, and the one that comes with Paneldesk is missing.`);
    process.exit(1);
  });
}

if (NEED_SQLITE.includes(process.argv[2]) && parseInt(process.versions.node) < LEAST_NODE) handOver();
else require('../../out/main/cli.js');
