import { randomUUID } from 'node:crypto';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../engine/contract/errors';
import { type Content, writeAtomically } from '../../projects/export/files';
import type { Host } from './host';
import type { Settings } from './settings';
import { safeFileName } from './file-names';

/** A file or folder that the user chose. The renderer holds the handle and never the path. */
export interface Granted {
  readonly handle: string;
  readonly name: string;
}

/** A saved file. With `download`, the browser has yet to fetch it: pass this to the renderer's `deliver`. */
export interface Saved {
  readonly name: string;
  readonly download?: string;
}

export class Files {
  private readonly paths = new Map<string, string>();
  private readonly downloads = new Map<string, string>();
  private scratch?: string;

  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
  ) {}

  /** Call only with a path that the user chose, in a dialog, by a drop or on the command line. */
  grant(path: string): Granted {
    const handle = randomUUID();
    this.paths.set(handle, path);
    return { handle, name: basename(path) };
  }

  path(handle: string): string {
    const { lasting } = this.settings.values;
    const path = this.paths.get(handle) ?? (Object.hasOwn(lasting, handle) ? lasting[handle] : undefined);
    if (path === undefined)
      throw new InputError('That file or folder was not chosen on this computer. Choose it again.');
    return path;
  }

  /** True for an upload or pasted text: a copy that goes when the session ends. */
  isCopy(handle: string): boolean {
    return this.scratch !== undefined && this.path(handle).startsWith(this.scratch);
  }

  /** Makes a handle work in later sessions on this computer, so that an item may hold it. False for a copy. */
  makeLasting(handle: string): boolean {
    if (this.isCopy(handle)) return false;
    const path = this.path(handle);
    this.settings.update(({ lasting }) => ({ lasting: { ...lasting, [handle]: path } }));
    return true;
  }

  /** Takes in an upload or pasted text as a temporary file. */
  async receive(name: string, content: Iterable<Content> | AsyncIterable<Content>): Promise<Granted> {
    const path = this.scratchPath(name);
    await pipeline(content, createWriteStream(path));
    return this.grant(path);
  }

  /** Asks where to save, or readies a download. Undefined when the user cancels. */
  save(name: string, content: Content): Promise<Saved | undefined> {
    return this.saveWith(name, (path) => writeAtomically(path, content));
  }

  /** Like `save`, for a file that `write` makes itself, in a job for instance. */
  async saveWith(name: string, write: (path: string) => Promise<unknown>): Promise<Saved | undefined> {
    const { dialogs } = this.host;
    const path = dialogs ? await dialogs.save(safeFileName(name)) : this.scratchPath(name);
    if (path === undefined) return undefined;
    await write(path);
    if (dialogs) return { name: basename(path) };
    const download = randomUUID();
    this.downloads.set(download, path);
    return { name: basename(path), download };
  }

  downloadPath(download: string): string | undefined {
    return this.downloads.get(download);
  }

  dispose(): void {
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }

  private scratchPath(name: string): string {
    this.scratch ??= mkdtempSync(join(tmpdir(), 'paneldesk-'));
    return join(mkdtempSync(join(this.scratch, 'file-')), safeFileName(name));
  }
}
