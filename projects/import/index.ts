import { basename } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import type { Table } from '../../engine/panel/table';
import { uniqueNames } from './names';
import type { ImportOptions } from './options';
import type { Imported } from './report';
import { bytesSource, fileSource, gunzipped, headOf, type Source } from './source';
import { readText } from './text';

export type { ImportOptions } from './options';
export type { Imported, ImportReport } from './report';

async function importSource(given: Source, options: ImportOptions): Promise<Imported> {
  const head = await headOf(given, 2);
  const source = head[0] === 0x1f && head[1] === 0x8b ? gunzipped(given) : given;
  const { rows, columns: sources, ...found } = await readText(source, options);
  const names = uniqueNames(sources.map(({ column }) => column.name));
  const columns = sources.map(({ column }, place) => ({ ...column, name: names[place] }));
  return {
    table: { rows, columns },
    sources,
    report: { format: 'text', settings: {}, warnings: [], questions: [], ...found },
  };
}

/** Reads a data file of any supported format, which its content shows, and says how it was read. */
export async function importFile(path: string, options: ImportOptions = {}): Promise<Imported> {
  try {
    return await importSource(await fileSource(path), options);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`Cannot read ${quoted(basename(path))}. ${error.message}`)
      : error;
  }
}

/** The same for a file's bytes, or for pasted text. */
export const importBytes = (content: Uint8Array | string, options: ImportOptions = {}): Promise<Imported> =>
  importSource(bytesSource(Buffer.from(content)), options);

export const readTable = async (path: string, options?: ImportOptions): Promise<Table> =>
  (await importFile(path, options)).table;
