import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect } from 'vitest';

export async function run(folder: string, program: string, ...words: string[]) {
  const env = { ...process.env, TZ: 'UTC', OPENBLAS_NUM_THREADS: '1' };
  const done = await promisify(execFile)(program, words, { cwd: folder, env, maxBuffer: 1e8 }).catch((error) => {
    if (error.code === 'ENOENT')
      throw new Error(`${program} is not installed. docs/exporting.md lists what these checks need.`);
    throw new Error(`${program} failed:\n${error.stdout.slice(-1500)}\n${error.stderr.slice(-1500)}`);
  });
  return done.stdout;
}

/** Makes folders that go when the file's tests end. With KEEP=FOLDER they stay there, to be looked at. */
export function scratch() {
  const root = process.env.KEEP ?? mkdtempSync(join(tmpdir(), 'paneldesk-documents-'));
  if (!process.env.KEEP) afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (name: string) => {
    mkdirSync(join(root, name), { recursive: true });
    return join(root, name);
  };
}

export const pdfText = (folder: string, file: string) => run(folder, 'pdftotext', '-layout', file, '-');

/** Returns the log. */
export async function pdflatex(folder: string, name: string) {
  await run(folder, 'pdflatex', '-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', name);
  return readFileSync(join(folder, `${name}.log`), 'latin1');
}

/** The margin is an inch, so a few points past the text are harmless. */
export function expectWithinPage(log: string) {
  const overfull = [...log.matchAll(/Overfull \\hbox \(([\d.]+)pt.*/g)].filter(([, points]) => Number(points) > 15);
  expect(overfull.map(([line]) => line)).toEqual([]);
  expect(log).not.toMatch(/Float too large|Missing character/);
}

/** Opens Word files and prints each to a PDF of the same name. */
export const libreOffice = (folder: string, files: string[]) =>
  run(
    folder,
    'soffice',
    `-env:UserInstallation=file://${folder}/.profile`,
    '--headless',
    '--convert-to',
    'pdf',
    ...files,
  );
