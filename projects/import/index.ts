import { basename, extname } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { type Column, findColumn, type Table } from '../../engine/panel/table';
import { adjustColumn } from './adjust';
import { zipEntries } from './binary/zip';
import { damaged, LIMITS } from './limits';
import { uniqueNames } from '../../engine/prepare/names';
import type { ImportOptions } from './options';
import { chooseSheet, type FileFormat, type Imported, type Reading } from './report';
import { bytesSource, fileSource, headOf, type Source } from './source';
import { readText } from './text';
import { unpacked } from './unpack';

export type { ImportOptions } from './options';
export type { Imported, ImportReport } from './report';

/** Each loads when first needed, so that a run on a CSV file starts quickly. */
const readers: Record<Exclude<FileFormat, 'text'>, (bytes: Buffer, options: ImportOptions) => Promise<Reading>> = {
  excel: async (bytes, options) => (await import('./excel')).readExcel(bytes, options),
  stata: async (bytes, options) => (await import('./stata')).readStata(bytes, options),
  spss: async (bytes, options) => (await import('./spss')).readSpss(bytes, options),
  r: async (bytes, options) => (await import('./r')).readR(bytes, options),
  parquet: async (bytes) => (await import('./parquet')).readParquet(bytes),
};

const BINARY_EXTENSIONS = ['.dta', '.sav', '.zsav', '.rds', '.rdata', '.rda', '.parquet'];

/** By content, as names often mislead. */
function formatOf(head: Buffer): FileFormat | 'zip' {
  const [text, hex] = [head.toString('latin1'), head.toString('hex')];
  if (hex.startsWith('504b0304')) return 'zip';
  if (hex.startsWith('d0cf11e0a1b11ae1')) return 'excel';
  if (text.startsWith('<stata_dta>') || /^(6[6-9a-f]|7[0-3])0[12]01/.test(hex)) return 'stata';
  if (/^\$FL[23]/.test(text)) return 'spss';
  if (/^(RD[XAB][23]\n|A\r?\n[23]\r?\n\d{6})/.test(text) || /^(580a000000|420a0.000000)/.test(hex)) return 'r';
  return /^504152311[59]/.test(hex) ? 'parquet' : 'text';
}

type Found = Reading & { readonly format: FileFormat };

/** A workbook; or an archive, such as the World Bank's, whose data files count as sheets. */
async function readZip(bytes: Buffer, options: ImportOptions): Promise<Found> {
  const entries = zipEntries(bytes, LIMITS.binaryBytes);
  if (entries.some(({ name }) => name === '[Content_Types].xml' || name === 'mimetype')) {
    // The workbook library checks neither sizes nor checksums.
    for (const entry of zipEntries(bytes, LIMITS.workbookBytes)) entry.content();
    return { ...(await readers.excel(bytes, options)), format: 'excel' };
  }
  const files = entries.filter(
    ({ name }) => /\.(csv|tsv|txt|dta|z?sav|rds|parquet)$/i.test(name) && !name.startsWith('__MACOSX'),
  );
  const isAside = (name: string): number => Number(/metadata|readme|licen[cs]e/i.test(name));
  const sheets = files.map(({ name }) => name).sort((a, b) => isAside(a) - isAside(b));
  if (sheets.length === 0) throw new InputError('It is an archive with no data file in it that Paneldesk reads.');
  const sheet = chooseSheet(sheets, options.sheet);
  const found = await readSource(
    bytesSource(files.find(({ name }) => name === sheet)!.content()),
    { ...options, sheet: undefined },
    sheet,
    true,
  );
  return { ...found, sheets, settings: { ...found.settings, sheet } };
}

async function readSource(source: Source, options: ImportOptions, name: string, inArchive = false): Promise<Found> {
  const head = await headOf(source, 16);
  if (head.length === 0) throw new InputError('It is empty. Check that it was saved or downloaded in full.');
  const format = formatOf(head);
  if (format === 'zip') {
    if (inArchive) throw new InputError('It holds an archive within an archive. Unpack it first.');
    return readZip(await source.whole(), options);
  }
  if (format !== 'text') return { ...(await readers[format](await source.whole(), options)), format };
  const extension = extname(name).toLowerCase();
  if (BINARY_EXTENSIONS.includes(extension)) throw damaged(`it does not begin as a ${extension} file does`);
  return { ...(await readText(source, options)), format };
}

async function importSource(source: Source, options: ImportOptions, name = ''): Promise<Imported> {
  const { rows, columns: sources, ...found } = await readSource(await unpacked(source), options, name);
  if (options.sheet !== undefined && !found.sheets)
    throw new InputError('It has no sheets to choose from. Leave the sheet out.');
  if (sources.length === 0) throw new InputError('It has no columns.');
  const names = uniqueNames(sources.map(({ column }) => column.name.trim()));
  const statesTypes = found.format !== 'text' && found.format !== 'excel';
  const columns = sources.map(({ column: read }, place): Column => {
    const named = { ...read, name: names[place] };
    const column = statesTypes ? adjustColumn(named, options) : named;
    return options.matchCase && column.kind === 'text' ? { ...column, matchCase: true } : column;
  });
  const table = { rows, columns };
  for (const typed of Object.keys(options.types ?? {})) {
    const { name: exact } = findColumn(table, typed);
    if (exact !== typed)
      throw new InputError(`A type is given for ${quoted(typed)}, but the column is spelled ${quoted(exact)}.`);
  }
  return { table, sources, report: { settings: {}, warnings: [], questions: [], ...found } };
}

/** Reads a data file of any supported format, and says how it was read. */
export async function importFile(path: string, options: ImportOptions = {}): Promise<Imported> {
  try {
    return await importSource(await fileSource(path), options, path);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`Cannot read ${quoted(basename(path))}. ${error.message}`)
      : error;
  }
}

const PREVIEW_BYTES = 16 << 20;

/** Like `importFile`, but of a large text file it reads only the start. */
export async function previewFile(
  path: string,
  options: ImportOptions,
): Promise<Imported & { readonly partial: boolean }> {
  const start = async (): Promise<Imported | undefined> => {
    const source = await fileSource(path);
    if (source.size < PREVIEW_BYTES) return undefined;
    const head = await headOf(await unpacked(source), PREVIEW_BYTES / 4);
    if (formatOf(head.subarray(0, 16)) !== 'text') return undefined;
    return importSource(bytesSource(head.subarray(0, head.lastIndexOf('\n') + 1)), options);
  };
  // The cut may fall inside a cell, so only the whole file can be refused.
  const part = await start().catch(() => undefined);
  return { ...(part ?? (await importFile(path, options))), partial: part !== undefined };
}

/** The same for a file's bytes, or for pasted text. */
export const importBytes = (content: Uint8Array | string, options: ImportOptions = {}): Promise<Imported> =>
  importSource(bytesSource(Buffer.from(content)), options);

export const readTable = async (path: string, options?: ImportOptions): Promise<Table> =>
  (await importFile(path, options)).table;
