import type { ColumnMetaData, FileMetaData } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { crc32 } from './binary/zip';
import { damaged, LIMITS, tooLarge } from './limits';

// The Parquet library trusts each page's header, and a false one can make it loop for ever.

const isCount = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;

/** Returns the size of a column chunk's pages once decompressed. */
function checkChunk(file: ArrayBuffer, chunk: ColumnMetaData): number {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = Math.min(file.byteLength, start + Number(chunk.total_compressed_size));
  if (!isCount(start, end)) throw damaged('a column is not where it belongs');
  const reader = { view: new DataView(file), offset: start };
  let [left, size] = [Number(chunk.num_values), 0];
  while (left > 0) {
    const { compressed_page_size: packed, uncompressed_page_size: plain, crc, ...kinds } = parquetHeader(reader);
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
    if (crc !== undefined && crc >>> 0 !== crc32(Buffer.from(file, reader.offset, packed)))
      throw damaged('a page of values fails its checksum');
    reader.offset += packed;
    size += plain;
    if (!dictionary) left -= values!;
  }
  return size;
}

export function checkPages(file: ArrayBuffer, { row_groups: groups, num_rows: rows }: FileMetaData): void {
  if (groups.reduce((total, group) => total + Number(group.num_rows), 0) !== Number(rows))
    throw damaged('it does not hold as many rows as it says');
  const sizes = groups.flatMap(({ columns }) => columns.map(({ meta_data: chunk }) => checkChunk(file, chunk!)));
  if (sizes.reduce((total, size) => total + size, 0) > LIMITS.textBytes)
    throw tooLarge('The decompressed file', LIMITS.textBytes);
}
