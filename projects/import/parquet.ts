import {
  type ColumnData,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { InputError } from '../../engine/contract/errors';
import { tabulate } from '../../engine/numerics/vector';
import type { NumberFormat } from '../../engine/panel/table';
import { integerColumn } from './binary/integers';
import { listedStrings } from './binary/strings';
import { checkShape, damaged } from './limits';
import { compressors } from './parquet-codecs';
import { checkPages } from './parquet-pages';
import { leftOut, type Reading, type SourceColumn } from './report';

const PER_SECOND = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** Times arrive as our own numbers, with no Date made for each. */
const parsers = {
  timestampFromMilliseconds: (count: bigint): number => Number(count) / 1e3,
  timestampFromMicroseconds: (count: bigint): number => Number(count) / 1e6,
  timestampFromNanoseconds: (count: bigint): number => Number(count / 1000n) / 1e6,
  dateFromDays: (days: number): number => days,
  jsonFromBytes: (bytes: Uint8Array): string => new TextDecoder().decode(bytes),
};

function formatOf({ type, converted_type: converted, logical_type: logical }: SchemaElement): NumberFormat | undefined {
  const meaning = logical?.type ?? converted ?? '';
  if (type === 'BOOLEAN') return 'boolean';
  if (type === 'INT96' || meaning.startsWith('TIMESTAMP')) return 'datetime';
  return meaning === 'DATE' ? 'date' : meaning.startsWith('TIME') ? 'clock' : undefined;
}

function toColumn(element: SchemaElement, cells: readonly unknown[]): SourceColumn | undefined {
  const { name, logical_type: logical, converted_type: converted } = element;
  const kind = typeof (cells.find((cell) => cell !== null) ?? 0);
  const format = formatOf(element);
  if (kind === 'string') return listedStrings({ name }, cells as (string | null)[]);
  if (kind === 'bigint' && !format) return integerColumn({ name }, cells as (bigint | null)[]);
  if (kind === 'object') return undefined;
  const unit = logical?.type === 'TIME' ? logical.unit : converted === 'TIME_MILLIS' ? 'MILLIS' : 'MICROS';
  const divisor = format === 'clock' ? PER_SECOND[unit] : 1;
  return {
    column: {
      kind: 'number',
      name,
      format,
      values: tabulate(cells.length, (row) => Number(cells[row] ?? NaN) / divisor),
    },
  };
}

async function readColumn(file: ArrayBuffer, metadata: FileMetaData, name: string, rows: number): Promise<unknown[]> {
  const chunks: ColumnData[] = [];
  await parquetRead({
    file,
    metadata,
    columns: [name],
    compressors,
    parsers,
    geoparquet: false,
    onChunk: (chunk) => chunks.push(chunk),
  });
  if (chunks.reduce((total, { columnData }) => total + columnData.length, 0) !== rows)
    throw damaged('it does not hold as many rows as it says');
  const cells = new Array<unknown>(rows).fill(null);
  for (const { rowStart, columnData } of chunks) {
    for (let row = 0; row < columnData.length; row++) cells[rowStart + row] = columnData[row] ?? null;
  }
  return cells;
}

const isFlat = ({ element, children }: SchemaTree): boolean =>
  children.length === 0 && element.repetition_type !== 'REPEATED';

async function read(file: ArrayBuffer): Promise<Reading> {
  const metadata = parquetMetadata(file, { parsers, geoparquet: false });
  const fields = parquetSchema(metadata).children;
  const rows = Number(metadata.num_rows);
  checkShape(rows, fields.length);
  checkPages(
    file,
    metadata,
    fields.filter(isFlat).map(({ element }) => element),
  );
  const columns: (SourceColumn | undefined)[] = [];
  for (const field of fields) {
    const { element } = field;
    columns.push(isFlat(field) ? toColumn(element, await readColumn(file, metadata, element.name, rows)) : undefined);
  }
  const skipped = fields.filter((_, place) => !columns[place]).map(({ element }) => element.name);
  return { rows, columns: columns.filter((column) => column !== undefined), warnings: leftOut(skipped) };
}

export async function readParquet(bytes: Buffer): Promise<Reading> {
  const whole = bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  return read(whole.buffer as ArrayBuffer).catch((error: Error) => {
    throw error instanceof InputError ? error : damaged(`the Parquet reader reports "${error.message}"`);
  });
}
