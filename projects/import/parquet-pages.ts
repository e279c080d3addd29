import type { ColumnMetaData, FileMetaData, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { crc32 } from './binary/zip';
import { damaged, LIMITS, tooLarge } from './limits';
import { checkPageRuns } from './parquet-runs';

// The Parquet library trusts each page's header, and a false one can make it loop for ever.

const isCount = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;

/** Returns the size of a column chunk's pages once decompressed. `field` is absent for a column that is not read. */
function checkChunk(file: ArrayBuffer, chunk: ColumnMetaData, field: SchemaElement | undefined): number {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = Math.min(file.byteLength, start + Number(chunk.total_compressed_size));
  if (!isCount(start, end)) throw damaged('a column is not where it belongs');
  const reader = { view: new DataView(file), offset: start };
  let [left, size] = [Number(chunk.num_values), 0];
  while (left > 0) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packed, uncompressed_page_size: plain, crc, ...kinds } = header;
    const [dictionary, second] = [kinds.dictionary_page_header, kinds.data_page_header_v2];
    const values = (dictionary ?? kinds.data_page_header ?? second)?.num_values;
    const sound =
      isCount(packed, end - reader.offset) &&
      isCount(plain, LIMITS.binaryBytes) &&
      isCount(values, dictionary ? 8 * plain : left) &&
      (!second ||
        (isCount(second.num_nulls, second.num_values) &&
          isCount(second.definition_levels_byte_length, packed) &&
          isCount(second.repetition_levels_byte_length, packed)));
    if (!sound) throw damaged('a page of values is not well formed');
    const bytes = Buffer.from(file, reader.offset, packed);
    if (crc !== undefined && crc >>> 0 !== crc32(bytes)) throw damaged('a page of values fails its checksum');
    if (field && !dictionary) checkPageRuns(bytes, header, chunk, field.repetition_type !== 'REQUIRED');
    reader.offset += packed;
    size += plain;
    if (!dictionary) left -= values!;
  }
  return size;
}

/** `fields` are the columns that will be read. */
export function checkPages(
  file: ArrayBuffer,
  { row_groups: groups, num_rows: rows }: FileMetaData,
  fields: readonly SchemaElement[],
): void {
  if (groups.reduce((total, group) => total + Number(group.num_rows), 0) !== Number(rows))
    throw damaged('it does not hold as many rows as it says');
  const byName = new Map(fields.map((field) => [field.name, field]));
  const sizes = groups.flatMap(({ columns, num_rows: length }) =>
    columns.map(({ meta_data: chunk }) => {
      const field = byName.get(chunk!.path_in_schema[0]);
      if (field && Number(chunk!.num_values) !== Number(length))
        throw damaged('it does not hold as many rows as it says');
      return checkChunk(file, chunk!, field);
    }),
  );
  if (sizes.reduce((total, size) => total + size, 0) > LIMITS.textBytes)
    throw tooLarge('The decompressed file', LIMITS.textBytes);
}
