import { inflateRawSync } from 'node:zlib';
import { InputError } from '../../../engine/contract/errors';
import { damaged, tooLarge } from '../limits';
import { Cursor } from './cursor';

export interface ZipEntry {
  readonly name: string;
  /** Checked against the size and the checksum that the archive states. */
  content(): Buffer;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function crc32(bytes: Buffer): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** A field too large for 32 bits, or written as if it were, is in the Zip64 extra block. */
function widened(fields: readonly number[], extra: Buffer): number[] {
  const cursor = new Cursor(extra);
  if (fields.includes(0xffffffff)) {
    while (cursor.unsigned(2) !== 1) cursor.skip(cursor.unsigned(2));
    cursor.skip(2);
  }
  return fields.map((field) => (field === 0xffffffff ? cursor.unsigned(8) : field));
}

function inflate(packed: Buffer, size: number): Buffer | undefined {
  try {
    return inflateRawSync(packed, { maxOutputLength: size + 1 });
  } catch {
    return undefined;
  }
}

/** The files in a zip archive. Refuses one that would decompress to more than `limit` bytes. */
export function zipEntries(bytes: Buffer, limit: number): ZipEntry[] {
  const cursor = new Cursor(bytes);
  const end = bytes.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  if (end < 0) throw damaged('its list of contents is not there');
  cursor.skip(end + 16);
  let start = cursor.unsigned(4);
  if (start === 0xffffffff) {
    cursor.at = bytes.lastIndexOf('PK\x06\x06', end, 'latin1') + 48;
    start = cursor.unsigned(8);
  }
  cursor.at = start;
  const entries: ZipEntry[] = [];
  let total = 0;
  while (cursor.accept('PK\x01\x02')) {
    const [, flags, method, , crc, packedSize, plainSize, nameBytes, extraBytes, commentBytes, , offset] = [
      4, 2, 2, 4, 4, 4, 4, 2, 2, 2, 8, 4,
    ].map((size) => cursor.unsigned(size));
    const name = cursor.take(nameBytes).toString();
    const [size, length, header] = widened([plainSize, packedSize, offset], cursor.take(extraBytes));
    cursor.skip(commentBytes);
    if (flags & 1) throw new InputError('It is protected by a password. Save a copy without one.');
    if ((total += size) > limit) throw tooLarge('The decompressed file', limit);
    const content = (): Buffer => {
      const local = new Cursor(bytes.subarray(header));
      local.skip(26);
      local.skip(local.unsigned(2) + local.unsigned(2));
      const plain = method === 0 ? local.take(length) : inflate(local.take(length), size);
      if (plain?.length !== size || crc32(plain) !== crc) throw damaged('it cannot be decompressed');
      return plain;
    };
    entries.push({ name, content });
  }
  if (entries.length === 0) throw damaged('its list of contents is empty');
  return entries;
}
