import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import type { ZodType } from 'zod';
import { explain, ProjectError } from './errors';
import { APPLICATION_ID, migrations } from './migrations';

type Parameter = string | number | Uint8Array;

const schemaOf = (sqlite: Sqlite.Database): string =>
  JSON.stringify(sqlite.prepare('SELECT sql FROM sqlite_schema ORDER BY name').pluck().all()).replace(/\\n|\s/g, '');

function expectedSchema(scripts: readonly string[]): string {
  const model = new Sqlite(':memory:');
  for (const script of scripts) model.exec(script);
  const schema = schemaOf(model);
  model.close();
  return schema;
}

function checkWritable(path: string): void {
  const stats = statSync(path);
  if (!stats.isFile()) throw new ProjectError('notProject', path);
  if (!(stats.mode & 0o222)) throw new ProjectError('readOnly', path);
  accessSync(path, constants.W_OK);
  accessSync(dirname(path), constants.W_OK);
}

/** The format version of an existing file. Its schema must be ours exactly, so no trigger or view can run. */
function checkFormat(sqlite: Sqlite.Database, scripts: readonly string[]): number {
  const version = sqlite.pragma('user_version', { simple: true }) as number;
  if (sqlite.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new ProjectError('notProject', sqlite.name);
  }
  if (version > scripts.length) throw new ProjectError('newerRelease', sqlite.name);
  if (version < 1 || schemaOf(sqlite) !== expectedSchema(scripts.slice(0, version))) {
    throw new ProjectError('damaged', sqlite.name);
  }
  return version;
}

function backUp(sqlite: Sqlite.Database, version: number): void {
  let backup = `${sqlite.name}.v${version}.backup`;
  for (let copy = 2; existsSync(backup); copy++) backup = `${sqlite.name}.v${version}-${copy}.backup`;
  sqlite.prepare('VACUUM INTO ?').run(backup);
}

/** A project's SQLite file, locked for as long as it is open. Every fault comes out as a `ProjectError`. */
export class Database {
  private readonly statements = new Map<string, Sqlite.Statement>();

  private constructor(readonly sqlite: Sqlite.Database) {}

  static open(path: string, { create = false, scripts = migrations } = {}): Database {
    let sqlite: Sqlite.Database | undefined;
    try {
      const isNew = create && !existsSync(path);
      if (!isNew) checkWritable(path);
      const opened = (sqlite = new Sqlite(path, { timeout: 0 }));
      opened.pragma('trusted_schema = OFF');
      opened.pragma('cell_size_check = ON');
      opened.pragma('secure_delete = FAST');
      // The operating system drops this lock when the process dies, so a crash leaves none behind.
      opened.pragma('locking_mode = EXCLUSIVE');
      if (isNew) opened.exec('PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL');
      const version = isNew ? 0 : checkFormat(opened, scripts);
      // With a rollback journal, and not a write-ahead log, the one file is whole after every commit.
      opened.exec('PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL; BEGIN EXCLUSIVE; COMMIT');
      if (version > 0 && version < scripts.length) backUp(opened, version);
      // After a crash a spent journal may remain. A write takes it over, so that closing removes it.
      if (version < scripts.length || existsSync(`${path}-journal`)) {
        opened.transaction(() => {
          for (const script of scripts.slice(version)) opened.exec(script);
          opened.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${scripts.length}`);
        })();
      }
      return new Database(opened);
    } catch (error) {
      sqlite?.close();
      throw explain(error, path);
    }
  }

  get path(): string {
    return this.sqlite.name;
  }

  private guarded<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw explain(error, this.path);
    }
  }

  private statement(sql: string): Sqlite.Statement {
    if (!this.statements.has(sql)) this.statements.set(sql, this.sqlite.prepare(sql));
    return this.statements.get(sql)!;
  }

  run(sql: string, ...parameters: Parameter[]): void {
    this.guarded(() => this.statement(sql).run(...parameters));
  }

  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.guarded(() => this.statement(sql).get(...parameters) as Row | undefined);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.guarded(() => this.statement(sql).all(...parameters) as Row[]);
  }

  transaction<T>(step: () => T): T {
    return this.guarded(this.sqlite.transaction(step));
  }

  /** Stored JSON is never trusted: the file may be a stranger's. */
  parse<T>(schema: ZodType<T>, json: string | undefined): T {
    try {
      return schema.parse(JSON.parse(json ?? ''));
    } catch {
      throw new ProjectError('damaged', this.path);
    }
  }
}
