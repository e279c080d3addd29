import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../engine';
import { range } from '../../../engine/numerics/vector';
import { importBytes } from '../../../projects/import';
import { allCells } from '../../support/cells';

const rows = range(60);
const columns = {
  codes: { type: 'DOUBLE', encoding: 'RLE_DICTIONARY', data: rows.map((i) => (i % 7 ? i % 3 : null)) },
  steps: { type: 'INT32', encoding: 'DELTA_BINARY_PACKED', data: rows.map((i) => i * i) },
  names: { type: 'STRING', encoding: 'DELTA_BYTE_ARRAY', data: rows.map((i) => `unit ${i}`) },
} as const;
type Name = keyof typeof columns;

const write = (names: Name[], codec = 'UNCOMPRESSED') =>
  parquetWriteBuffer({
    codec,
    compressors: { GZIP: gzipSync, BROTLI: brotliCompressSync },
    columnData: names.map((name) => ({ name, ...columns[name] })),
  });

/** A one-column file with `bytes` written over the start of its page's list of present values, or of the values. */
function overwritten(name: Name, part: 'levels' | 'values', bytes: number[]) {
  const file = write([name]);
  const offset = Number(parquetMetadata(file).row_groups[0].columns[0].meta_data!.data_page_offset);
  const reader = { view: new DataView(file), offset };
  const levels = parquetHeader(reader).data_page_header_v2!.definition_levels_byte_length;
  new Uint8Array(file).set(bytes, reader.offset + (part === 'values' ? levels : 0));
  return Buffer.from(file);
}

it.each<[string, ...Parameters<typeof overwritten>]>([
  ['a billion values present', 'codes', 'levels', [0xfe, 0xff, 0xff, 0xff, 0x07, 1]],
  ['a code repeated a billion times', 'codes', 'values', [2, 0xfe, 0xff, 0xff, 0xff, 0x07, 1]],
  ['endless codes of no width', 'codes', 'values', [0, 0xff, 0xff, 0xff, 0xff, 0x0f]],
  ['blocks of minus one part', 'steps', 'values', [0x80, 1, 0xff, 0xff, 0xff, 0xff, 0x0f, 60, 0, 0]],
])('a page that claims %s is refused', async (_, ...change) => {
  await expect(importBytes(overwritten(...change))).rejects.toThrow('a run of values is not well formed');
});

describe.each(['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI'])('%s pages', (codec) => {
  const bytes = Buffer.from(write(['codes', 'steps', 'names'], codec));

  it('are read whole', async () => {
    const { codes, steps, names } = columns;
    expect(allCells((await importBytes(bytes)).table)).toEqual({
      codes: codes.data,
      steps: steps.data,
      names: names.data,
    });
  });

  it('with a byte changed are read or refused', async () => {
    const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    const change = fc.tuple(fc.integer({ min: 4, max: footer - 1 }), fc.nat(255));
    for (const [at, byte] of fc.sample(change, { seed: 6, numRuns: 100 })) {
      await importBytes(Buffer.from(bytes).fill(byte, at, at + 1)).then(
        ({ table }) => expect(table.rows).toBe(rows.length),
        (error) => expect(error).toBeInstanceOf(InputError),
      );
    }
  });
});
