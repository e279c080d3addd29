import { z, type ZodType } from 'zod';
import type { Spec } from '../../engine/contract/spec';
import type { Database } from './database';
import { specSchema } from './schemas';

/** How a stored result came about. */
export interface Run {
  readonly key: string;
  /** An ISO time. */
  readonly finished: string;
  readonly spec: Spec;
  /** The fingerprint of the columns that it read. */
  readonly data: string;
  readonly seed: number;
  readonly methodVersion: number;
  readonly release: string;
  readonly seconds: number;
  readonly headline?: string;
}

const runSchema = z.object({
  spec: specSchema,
  data: z.string(),
  seed: z.number(),
  methodVersion: z.number(),
  release: z.string(),
  seconds: z.number(),
  headline: z.string().optional(),
});

interface RunRow {
  readonly key: string;
  readonly finished: string;
  readonly body: string;
}

/** Computed values by key, and the runs that tie them to items. A value lasts while some item has a run of it. */
export class ResultStore {
  constructor(private readonly database: () => Database) {}

  has(key: string): boolean {
    return this.database().get('SELECT 1 FROM results WHERE key = ?', key) !== undefined;
  }

  get<T>(key: string, schema: ZodType<T>): T | undefined {
    const file = this.database();
    const row = file.get<{ body: string }>('SELECT body FROM results WHERE key = ?', key);
    return row && file.parse(schema, row.body);
  }

  /** Records runs of `item` in one transaction. `value` is left out where the key is stored already. */
  put(item: string, entries: readonly { readonly run: Run; readonly value?: unknown }[]): void {
    const file = this.database();
    file.transaction(() => {
      for (const { run, value } of entries) {
        const { key, finished, ...body } = run;
        if (value !== undefined) file.run('INSERT OR REPLACE INTO results VALUES (?, ?)', key, JSON.stringify(value));
        file.run('INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?)', item, key, finished, JSON.stringify(body));
      }
    });
  }

  /** Gives a duplicate the runs of its original. */
  copyRuns(from: string, to: string): void {
    const sql = 'INSERT OR IGNORE INTO runs SELECT ?, key, finished, body FROM runs WHERE item = ? ORDER BY rowid';
    this.database().run(sql, to, from);
  }

  /** An item's runs, the one last recorded first. */
  runs(item: string, most = -1): Run[] {
    const sql = 'SELECT key, finished, body FROM runs WHERE item = ? ORDER BY rowid DESC LIMIT ?';
    return this.database()
      .all<RunRow>(sql, item, most)
      .map((row) => this.read(row));
  }

  keysOf(item: string): Set<string> {
    return new Set(
      this.database()
        .all<{ key: string }>('SELECT key FROM runs WHERE item = ?', item)
        .map(({ key }) => key),
    );
  }

  /** The run that gave `key`, for whichever item. */
  runOf(key: string): Run | undefined {
    const row = this.database().get<RunRow>('SELECT key, finished, body FROM runs WHERE key = ?', key);
    return row && this.read(row);
  }

  private read({ key, finished, body }: RunRow): Run {
    return { key, finished, ...this.database().parse(runSchema, body) };
  }
}
