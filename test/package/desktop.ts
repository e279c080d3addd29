// npm run test:package
// Packages the Linux app offline from the Electron at hand, checks what it holds, and runs the stories against it.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { build } from 'electron-builder';
import { findElectron } from '../e2e/harness/programs';

const [OFF, ON] = [48, 49];

async function packageApp(electron: string, output: string) {
  const hasFileFuse = FuseV1Options.GrantFileProtocolExtraPrivileges in (await getCurrentFuseWire(electron));
  await build({
    linux: ['dir'],
    publish: 'never',
    config: {
      directories: { output },
      electronDist: dirname(electron),
      electronVersion: readFileSync(join(dirname(electron), 'version'), 'utf8').trim(),
      // Before Electron 29 there is no such fuse.
      afterPack({ packager }) {
        if (!hasFileFuse) delete packager.config.electronFuses!.grantFileProtocolExtraPrivileges;
      },
    },
  });
  return join(output, 'linux-unpacked');
}

async function checkContents(folder: string) {
  const files = listPackage(join(folder, 'resources/app.asar'), { isPack: false });
  assert(existsSync(join(folder, 'resources/THIRD-PARTY-NOTICES.md')));
  const packages = files.flatMap((file) => /^\/node_modules\/((?:@[^/]+\/)?[^@/]+)$/.exec(file)?.[1] ?? []);
  assert.deepEqual(packages.sort(), [
    '@expo-google-fonts/arimo',
    '@resvg/resvg-wasm',
    'better-sqlite3',
    'dejavu-fonts-ttf',
  ]);
  const fuses = await getCurrentFuseWire(join(folder, 'paneldesk'));
  for (const name of ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments'])
    assert.equal(fuses[FuseV1Options[name]], OFF, name);
  for (const name of ['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation'])
    assert.equal(fuses[FuseV1Options[name]], ON, name);
}

async function main() {
  const electron = findElectron();
  if (process.platform !== 'linux' || !electron) return console.log('Skipped: this needs Linux and Electron.');
  // Outside the checkout, so that nothing missing from the archive is found in node_modules.
  const output = mkdtempSync(join(tmpdir(), 'paneldesk-package-'));
  try {
    const folder = await packageApp(electron, output);
    await checkContents(folder);
    // Playwright attaches through the inspector, which a fuse shuts, so the plain binary runs the archive.
    execFileSync('playwright', ['test', '/study.e2e', '/shipped-files.e2e', '--project', 'electron'], {
      stdio: 'inherit',
      env: { ...process.env, PANELDESK_APP: join(folder, 'resources/app.asar') },
    });
  } finally {
    rmSync(output, { recursive: true, force: true });
  }
}

void main();
