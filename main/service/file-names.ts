import { existsSync } from 'node:fs';
import { join } from 'node:path';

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
