import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';

/** Writes beside `path` and then renames, so a failure leaves an existing file intact. */
export async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.part`;
  try {
    const file = await open(draft, 'wx');
    await file
      .writeFile(content)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    const full = (error as NodeJS.ErrnoException).code === 'ENOSPC';
    const cause = full ? 'the disk is full' : 'its folder is read-only or missing, or another program has it open';
    throw new InputError(`${quoted(basename(path))} could not be written: ${cause}.`);
  }
}

/** A user's text as the name of a file, on any system: it cannot lead out of its folder. */
export const safeFileName = (name: string): string =>
  name
    .replace(/[\p{Cc}<>:"/\\|?*]+/gu, ' ')
    .replace(/^[. ]+|[. ]+$/g, '')
    .slice(-120) || 'Untitled';

/** A path in `folder` that nothing has yet. */
export function freePath(folder: string, name: string, extension: string): string {
  let path = join(folder, safeFileName(name) + extension);
  for (let copy = 2; existsSync(path); copy++) path = join(folder, `${safeFileName(name)} ${copy}${extension}`);
  return path;
}
