import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { projectRoot } from './shared';

/** Builds scripts for other threads and processes, so that a test never depends on what `out` holds. */
export async function bundle(entries: Record<string, string>) {
  // Inside the checkout, where better-sqlite3 can be found.
  mkdirSync(join(projectRoot, 'out'), { recursive: true });
  const folder = mkdtempSync(join(projectRoot, 'out', 'test-'));
  await build({
    cwd: projectRoot,
    input: entries,
    platform: 'node',
    external: ['better-sqlite3'],
    // As in electron.vite.config.ts.
    resolve: { alias: { '#binary-trie': join(projectRoot, 'node_modules/unicode-properties/binaryTrie.browser.js') } },
    logLevel: 'silent',
    output: { dir: folder, format: 'cjs' },
  });
  return { path: (name: string) => join(folder, `${name}.js`), remove: () => rmSync(folder, { recursive: true }) };
}
