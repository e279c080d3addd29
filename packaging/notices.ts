// npm run notices [-- --check]
// Writes THIRD-PARTY-NOTICES.md from what the last build bundled and what is installed beside it.

import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUNDLED_LIST } from './list-bundled';

interface Manifest {
  readonly name: string;
  readonly license?: string;
  readonly author?: string | { readonly name: string };
  readonly repository?: string | { readonly url: string };
  readonly dependencies?: Readonly<Record<string, string>>;
}

const TARGET = 'THIRD-PARTY-NOTICES.md';
/** The kernels hold parts of AssemblyScript's library, and the bundles a few lines of the bundlers'. */
const COMPILED_IN = ['assemblyscript', 'rolldown'];
/** Their published files have their own dependencies bundled in. */
const SELF_CONTAINED = ['docx'];

const HEADING = `# Third-party notices

Paneldesk bundles or ships the packages below, unchanged, each under its own licence. \`npm run notices\` writes this page.

The desktop app also holds Electron, Chromium and Node.js, whose notices are installed with it as
\`LICENSE.electron.txt\` and \`LICENSES.chromium.html\`. SQLite, inside better-sqlite3, is in the public domain.`;

const read = (path: string): string => readFileSync(path, 'utf8');
const manifestOf = (folder: string): Manifest => JSON.parse(read(join(folder, 'package.json')));
const installed = (name: string): string => join('node_modules', name);

function withDependencies(folder: string): string[] {
  const names = Object.keys(manifestOf(folder).dependencies ?? {}).filter((name) => !name.startsWith('@types/'));
  const found = names.map((name) => [join(folder, installed(name)), installed(name)].find(existsSync)!);
  return [folder, ...found.flatMap(withDependencies)];
}

function shippedFolders(): string[] {
  const bundled = ['main', 'renderer'].flatMap((part): string[] => JSON.parse(read(join('out', part, BUNDLED_LIST))));
  const beside = [...Object.keys(manifestOf('.').dependencies!), ...SELF_CONTAINED].map(installed);
  return [...bundled, ...beside.flatMap(withDependencies), ...COMPILED_IN.map(installed)];
}

function licenceFiles(folder: string): string[] {
  const paths = readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying|notice)/i.test(name))
    .sort()
    .map((name) => join(folder, name));
  return paths.flatMap((path) => (statSync(path).isDirectory() ? licenceFiles(path) : path));
}

/** A package with no licence file is named with its licence, author and source. */
function noticeOf(folder: string): string {
  const texts = licenceFiles(folder).map((path) =>
    read(path)
      .replace(/[ \t\r]+$/gm, '')
      .replace(/^\n+|\n+$/g, ''),
  );
  if (texts.length) return texts.join('\n\n');
  const { name, license, author, repository } = manifestOf(folder);
  if (!license) throw new Error(`${name} states no licence.`);
  return [
    `Licence: ${license} (https://spdx.org/licenses/${license}.html)`,
    author && `Author: ${typeof author === 'string' ? author.replace(/ [<(].*/, '') : author.name}`,
    repository && `Source: ${typeof repository === 'string' ? repository : repository.url}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** A long licence that several notices hold is printed in the first and named in the rest. */
function withoutRepeats(page: string): string {
  let seen = 0;
  return page.replace(/ *Apache License\s+Version 2\.0, January 2004[^]*?END OF TERMS AND CONDITIONS/g, (text) =>
    seen++ ? '[The terms of the Apache License, Version 2.0, as printed above.]' : text,
  );
}

function page(): string {
  const packages = shippedFolders().map((folder) => ({ name: manifestOf(folder).name, notice: noticeOf(folder) }));
  const byNotice = new Map<string, Set<string>>();
  for (const { name, notice } of packages.sort((a, b) => a.name.localeCompare(b.name, 'en')))
    byNotice.set(notice, (byNotice.get(notice) ?? new Set<string>()).add(name));
  const sections = [...byNotice].map(([notice, names]) => {
    const [first, ...others] = names;
    const also = others.length ? `Also ${others.join(', ')}.\n\n` : '';
    return `## ${first}\n\n${also}\`\`\`\`text\n${notice}\n\`\`\`\``;
  });
  return withoutRepeats(`${[HEADING, ...sections].join('\n\n')}\n`);
}

if (!process.argv.includes('--check')) writeFileSync(TARGET, page());
else if (read(TARGET).replaceAll('\r', '') !== page()) {
  console.error(`${TARGET} does not match what is shipped. Run "npm run notices".`);
  process.exitCode = 1;
}
