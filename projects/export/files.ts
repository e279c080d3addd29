import { randomBytes } from 'node:crypto';
import { chmod, mkdir, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';

export type Content = string | Uint8Array;

/** A finished file, with what the user should know about it: a character that its fonts lack, say. */
export interface Exported<T = Content> {
  readonly content: T;
  readonly warnings: readonly string[];
}

/** Files by their path inside a folder. */
export type Folder = ReadonlyMap<string, Content>;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'part of its path is a file, not a folder',
  EEXIST: 'a file stands where a folder is needed',
  EISDIR: 'it is a folder',
  EACCES: 'you may not write there',
  EPERM: 'you may not write there, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'its name is too long',
};

async function explained<T>(path: string, step: Promise<T>): Promise<T> {
  return step.catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Could not write ${quoted(path)}: ${REASONS[error.code ?? ''] ?? error.message}.`);
  });
}

/** Writes `content` beside `path`, and returns the step that puts it in place. */
async function stage(path: string, content: Content, drafts: string[]): Promise<() => Promise<void>> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
  // A pipe or a device must be written to, never replaced.
  if (existing && !existing.isFile()) return () => writeFile(path, content);
  const bytes = Buffer.from(content);
  if (existing?.size === bytes.length && bytes.equals(await readFile(target))) return async () => {};
  const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomBytes(4).toString('hex')}.tmp`);
  drafts.push(draft);
  const file = await open(draft, 'wx');
  await file
    .writeFile(bytes)
    .then(() => file.sync())
    .finally(() => file.close());
  if (existing) await chmod(draft, existing.mode);
  return () => rename(draft, target);
}

/** No file is replaced until all are written in full. One that would not change is left untouched. */
async function writeAll(files: readonly (readonly [string, Content])[]): Promise<void> {
  const drafts: string[] = [];
  try {
    const commits = [];
    for (const [path, content] of files) commits.push(await explained(path, stage(path, content, drafts)));
    for (const [place, commit] of commits.entries()) await explained(files[place][0], commit());
  } finally {
    await Promise.allSettled(drafts.map((draft) => rm(draft, { force: true })));
  }
}

export const writeAtomically = (path: string, content: Content): Promise<void> => writeAll([[path, content]]);

/** Other files in the folder are left alone. */
export async function writeFolder(path: string, folder: Folder): Promise<void> {
  const files = [...folder].map(([name, content]) => [join(path, name), content] as const);
  for (const inner of new Set(files.map(([file]) => dirname(file)))) {
    await explained(inner, mkdir(inner, { recursive: true }));
  }
  await writeAll(files);
}

/** A folder goes into a ZIP archive when `path` names one. */
export async function writeExport(path: string, content: Content | Folder): Promise<void> {
  if (typeof content === 'string' || content instanceof Uint8Array) return writeAtomically(path, content);
  return /\.zip$/i.test(path) ? writeAtomically(path, await zipFolder(content)) : writeFolder(path, content);
}

async function zipFolder(folder: Folder): Promise<Uint8Array> {
  const { zipSync } = await import('fflate');
  return zipSync(Object.fromEntries([...folder].map(([name, content]) => [name, Buffer.from(content)])));
}

/** Gives out each name once, adding -2, -3, ... to a repeat. */
export function nameGiver(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let free = name;
    for (let count = 2; taken.has(free.toLowerCase()); count++) free = `${name}-${count}`;
    taken.add(free.toLowerCase());
    return free;
  };
}
