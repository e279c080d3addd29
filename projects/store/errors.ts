import { basename } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';

const explanations = {
  missing: 'could not be found. It may have been moved or deleted.',
  notProject: 'is not a Paneldesk project. To read a data file, use Open data.',
  newerRelease: 'was saved by a newer release of Paneldesk. Update Paneldesk to open it; the file is unchanged.',
  readOnly: 'is read-only, or its folder is. Paneldesk saves every edit, so copy it to a folder you can write to.',
  alreadyOpen: 'is open in another Paneldesk window or command. Close it there first.',
  diskFull: 'could not be saved, because the disk is full. Earlier edits are safe. Free some space and try again.',
  diskFault: 'could not be read or saved. Check that its disk is connected and not full; earlier edits are safe.',
  damaged: 'is damaged, or was changed by another program. Open a backup or an earlier copy.',
} as const;

export type ProjectFault = keyof typeof explanations;

export class ProjectError extends InputError {
  constructor(
    readonly code: ProjectFault,
    path: string,
  ) {
    super(`${quoted(basename(path))} ${explanations[code]}`);
  }
}

const faults: readonly (readonly [RegExp, ProjectFault])[] = [
  [/^ENOENT/, 'missing'],
  [/^SQLITE_NOTADB|^EISDIR/, 'notProject'],
  [/^SQLITE_(READONLY|CANTOPEN|PERM)|^EACCES|^EROFS|^EPERM/, 'readOnly'],
  [/^SQLITE_(BUSY|LOCKED)/, 'alreadyOpen'],
  [/^SQLITE_FULL|^ENOSPC|^EDQUOT/, 'diskFull'],
  [/^SQLITE_IOERR/, 'diskFault'],
  [/^SQLITE_CORRUPT/, 'damaged'],
];

/** An error of SQLite or the file system, in the user's terms. Any other error is returned as it is. */
export function explain(error: unknown, path: string): unknown {
  if (error instanceof InputError) return error;
  const code = String((error as { code?: unknown } | undefined)?.code);
  const fault = faults.find(([pattern]) => pattern.test(code));
  return fault ? new ProjectError(fault[1], path) : error;
}
