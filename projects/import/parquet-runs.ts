import type { ColumnMetaData, DataReader, PageHeader } from 'hyparquet';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { damaged } from './limits';
import { compressors } from './parquet-codecs';

// Values are stored in runs that state their own length. The Parquet library follows a false one for billions of steps.

/** Writers round the last run up to a whole block. */
const PADDING = 4096;
const MALFORMED = 'a run of values is not well formed';

const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

/** Steps over the repeated and bit-packed runs of `count` values, each `width` bits wide, as the library will. */
function checkRuns({ view, offset }: DataReader, width: number, count: number): void {
  const reader = { view, offset };
  for (let left = count; left > 0;) {
    const header = readVarInt(reader) >>> 0;
    const [packed, size] = [header & 1, header >>> 1];
    left -= packed ? 8 * size : size;
    if (left < -PADDING) throw damaged(MALFORMED);
    reader.offset += packed ? Math.max(1, size * width) : Math.ceil(width / 8);
  }
}

function checkDeltaBlocks({ view, offset }: DataReader): void {
  const reader = { view, offset };
  const [size, parts] = [readVarInt(reader), readVarInt(reader)];
  if (!(size > 0 && parts > 0 && size % parts === 0)) throw damaged(MALFORMED);
}

function checkValues(open: () => DataReader, encoding: string, boolean: boolean, count: number): void {
  if (count === 0 || !/RLE|DICTIONARY|DELTA/.test(encoding)) return;
  const reader = open();
  if (encoding.startsWith('DELTA')) {
    checkDeltaBlocks(reader);
    if (encoding !== 'DELTA_BYTE_ARRAY') return;
    deltaBinaryUnpack(reader, count, new Int32Array(count));
    return checkDeltaBlocks(reader);
  }
  // Booleans begin with their length in bytes, and dictionary codes with their width.
  const width = boolean ? 1 : reader.view.getUint8(reader.offset);
  reader.offset += boolean ? 4 : 1;
  if (reader.offset < reader.view.byteLength) checkRuns(reader, width, count);
}

/** Checks a data page of a column that is not nested. An `optional` column first lists which values are present. */
export function checkPageRuns(bytes: Uint8Array, header: PageHeader, chunk: ColumnMetaData, optional: boolean): void {
  const open = (packed: Uint8Array, size: number): DataReader =>
    readerOf(decompressPage(packed, size, chunk.codec, compressors));
  if (header.type === 'DATA_PAGE_V2') {
    const page = header.data_page_header_v2!;
    const [skipped, levels] = [page.repetition_levels_byte_length, page.definition_levels_byte_length];
    if (optional) checkRuns(readerOf(bytes.subarray(skipped)), 1, page.num_values);
    const rest = bytes.subarray(skipped + (optional ? levels : 0));
    const size = header.uncompressed_page_size - skipped - levels;
    const values = (): DataReader => (page.is_compressed === false || !size ? readerOf(rest) : open(rest, size));
    return checkValues(values, page.encoding, page.encoding === 'RLE', page.num_values - page.num_nulls);
  }
  const { num_values: count, encoding } = header.data_page_header!;
  if (!optional && encoding === 'PLAIN') return;
  const reader = open(bytes, header.uncompressed_page_size);
  const present = new Uint8Array(count).fill(1);
  if (optional) {
    checkRuns({ ...reader, offset: 4 }, 1, count);
    readRleBitPackedHybrid(reader, 1, present);
  }
  const values = present.reduce((total, level) => total + Number(level === 1), 0);
  checkValues(() => reader, encoding, chunk.type === 'BOOLEAN', values);
}
