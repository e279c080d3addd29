import { randomUUID } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { Database } from './database';
import { explain, ProjectError } from './errors';
import { ItemStore } from './items';
import { ResultStore } from './results';
import { TableStore } from './tables';

export const PROJECT_EXTENSION = '.paneldesk';

// A table is in use when an item's body mentions its id anywhere, so new kinds of item need no code here.
const SWEEPS = [
  'DELETE FROM runs WHERE item NOT IN (SELECT id FROM items)',
  'DELETE FROM results WHERE key NOT IN (SELECT key FROM runs)',
  'DELETE FROM tables WHERE NOT EXISTS (SELECT 1 FROM items WHERE instr(items.body, tables.id))',
  'DELETE FROM columns WHERE NOT EXISTS (SELECT 1 FROM tables WHERE instr(tables.columns, columns.id))',
  'DELETE FROM chunks WHERE column_id NOT IN (SELECT id FROM columns)',
];

/** Refuses to replace a project that is open elsewhere. */
function checkNotOpen(path: string): void {
  try {
    if (existsSync(path)) Database.open(path).sqlite.close();
  } catch (error) {
    if (error instanceof ProjectError && ['alreadyOpen', 'readOnly'].includes(error.code)) throw error;
  }
}

/** An open `.paneldesk` file. */
export class Project {
  readonly items: ItemStore;
  readonly tables = new TableStore(() => this.database);
  readonly results = new ResultStore(() => this.database);

  private constructor(private database: Database) {
    this.items = new ItemStore(() => this.database);
  }

  static open(path: string, { create = false } = {}): Project {
    const database = Database.open(resolve(path), { create });
    try {
      return new Project(database);
    } catch (error) {
      database.sqlite.close();
      throw error;
    }
  }

  get path(): string {
    return this.database.path;
  }

  get name(): string {
    return basename(this.path, PROJECT_EXTENSION);
  }

  /** Copies a few pages at a time, so the caller's thread stays free. A failure leaves any file at `path` intact. */
  async copyTo(path: string): Promise<void> {
    if (resolve(path) === this.path) return;
    checkNotOpen(path);
    const draft = `${path}.${randomUUID().slice(0, 8)}.part`;
    try {
      await this.database.sqlite.backup(draft);
      const written = await open(draft, 'r+');
      await written.sync().finally(() => written.close());
      rmSync(`${path}-journal`, { force: true });
      renameSync(draft, path);
    } catch (error) {
      rmSync(draft, { force: true });
      throw explain(error, path);
    }
  }

  /** Carries on at `path`, with the undo history, and removes the old file. */
  async moveTo(path: string): Promise<void> {
    if (resolve(path) === this.path) return;
    const writes = (): number => this.database.get<{ count: number }>('SELECT total_changes() AS count')!.count;
    // An edit made while the copy was being flushed would be missing from it.
    for (let copied = -1; copied !== writes(); await this.copyTo(path)) copied = writes();
    const old = this.database;
    this.database = Database.open(resolve(path));
    old.sqlite.close();
    rmSync(old.path, { force: true });
  }

  /** Also drops what only Undo could have brought back, so deleted data does not travel with the file. */
  close({ sweep = true } = {}): void {
    const { database } = this;
    try {
      if (!sweep) return;
      database.transaction(() => SWEEPS.forEach((sql) => database.run(sql)));
      database.sqlite.pragma('incremental_vacuum');
    } catch (error) {
      // On a full disk the sweep waits for the next close.
      if (!(explain(error, this.path) instanceof ProjectError)) throw error;
    } finally {
      database.sqlite.close();
    }
  }
}
