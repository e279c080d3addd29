import { z } from 'zod';
import type { NumberFormat } from '../../engine/panel/table';
import type { ColumnHeader, TableInfo } from './columns';
import type { Database } from './database';
import { ProjectError } from './errors';

const named = { name: z.string(), label: z.string().optional() };
const format = z.custom<NumberFormat>((value) => typeof value === 'string').optional();

const columnsSchema = z.array(
  z.object({ ...named, id: z.string(), kind: z.enum(['number', 'text']), format, missing: z.number() }),
);

const headerSchema: z.ZodType<ColumnHeader> = z.discriminatedUnion('kind', [
  z.looseObject({ ...named, kind: z.literal('text'), levels: z.array(z.string()) }),
  z.looseObject({
    ...named,
    kind: z.literal('number'),
    format,
    valueLabels: z.record(z.string(), z.string()).optional(),
    strays: z.array(z.object({ row: z.number(), text: z.string() })).optional(),
  }),
]);

/**
 * Tables by content. Chunks are written first, then their column, then the table, and last the item that names
 * it: so an import that is cut short leaves only pieces that nothing refers to.
 */
export class TableStore {
  private readonly infos = new Map<string, TableInfo>();

  constructor(private readonly database: () => Database) {}

  info(id: string): TableInfo {
    if (!this.infos.has(id)) {
      const file = this.database();
      const row = file.get<{ rows: number; columns: string }>('SELECT rows, columns FROM tables WHERE id = ?', id);
      this.infos.set(id, { id, columns: file.parse(columnsSchema, row?.columns), rows: row!.rows });
    }
    return this.infos.get(id)!;
  }

  hasColumn(id: string): boolean {
    return this.database().get('SELECT 1 FROM columns WHERE id = ?', id) !== undefined;
  }

  /** Exactly as it was stored, since it is part of the column's hash. */
  header(id: string): ColumnHeader {
    const file = this.database();
    const row = file.get<{ header: string }>('SELECT header FROM columns WHERE id = ?', id);
    return file.parse(
      z.custom<ColumnHeader>((value) => headerSchema.safeParse(value).success),
      row?.header,
    );
  }

  chunk(id: string, place: number, length: number): Uint8Array {
    const file = this.database();
    const row = file.get<{ bytes: Uint8Array }>(
      'SELECT bytes FROM chunks WHERE column_id = ? AND place = ?',
      id,
      place,
    );
    if (row?.bytes.length !== length) throw new ProjectError('damaged', file.path);
    return row.bytes;
  }

  putChunk(id: string, place: number, bytes: Uint8Array): void {
    this.database().run('INSERT OR IGNORE INTO chunks VALUES (?, ?, ?)', id, place, bytes);
  }

  putColumn(id: string, header: ColumnHeader): void {
    this.database().run('INSERT OR IGNORE INTO columns VALUES (?, ?)', id, JSON.stringify(header));
  }

  putTable({ id, rows, columns }: TableInfo): void {
    this.database().run('INSERT OR IGNORE INTO tables VALUES (?, ?, ?)', id, rows, JSON.stringify(columns));
  }
}
