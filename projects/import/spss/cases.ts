import { inflateSync } from 'node:zlib';
import { Cursor } from '../binary/cursor';
import { damaged, LIMITS, tooLarge } from '../limits';
import type { Dictionary } from './dictionary';

export const SYSTEM_MISSING = -Number.MAX_VALUE;

const [PADDING, END, LITERAL, SPACES, MISSING] = [0, 252, 253, 254, 255];

/** A .zsav holds the bytecode in zlib blocks, listed in a trailer. */
function inflateBlocks(cursor: Cursor): Buffer {
  cursor.skip(8);
  const trailer = cursor.unsigned(8);
  cursor.skip(trailer + 20 - cursor.at);
  const blocks = cursor.list(cursor.int32(), 24, () => {
    cursor.skip(8);
    return { start: cursor.unsigned(8), size: cursor.unsigned(4), length: cursor.unsigned(4) };
  });
  if (blocks.reduce((total, { size }) => total + size, 0) > LIMITS.binaryBytes)
    throw tooLarge('The decompressed file', LIMITS.binaryBytes);
  try {
    return Buffer.concat(
      blocks.map(({ start, size, length }) =>
        inflateSync(cursor.bytes.subarray(start, start + length), { maxOutputLength: size }),
      ),
    );
  } catch {
    throw damaged('it cannot be decompressed');
  }
}

/** Calls `emit` for each slot, with its code and, for a literal, where its bytes are. */
function walkBytecode(code: Buffer, emit: (command: number, at: number) => void): void {
  for (let at = 0; at + 8 <= code.length;) {
    const block = at;
    at += 8;
    for (let place = block; place < block + 8; place++) {
      if (code[place] === END) return;
      if (code[place] === LITERAL && (at += 8) > code.length) throw damaged('it ends in the middle of a row');
      if (code[place] !== PADDING) emit(code[place], at - 8);
    }
  }
}

function expand(code: Buffer, bias: number, littleEndian: boolean): Buffer {
  let length = 0;
  walkBytecode(code, () => (length += 8));
  if (length > LIMITS.binaryBytes) throw tooLarge('The decompressed file', LIMITS.binaryBytes);
  const { bytes, view } = new Cursor(Buffer.alloc(length));
  let end = 0;
  walkBytecode(code, (command, at) => {
    if (command === LITERAL) for (let i = 0; i < 8; i++) bytes[end + i] = code[at + i];
    else if (command === SPACES) for (let i = 0; i < 8; i++) bytes[end + i] = 32;
    else view.setFloat64(end, command === MISSING ? SYSTEM_MISSING : command - bias, littleEndian);
    end += 8;
  });
  return bytes;
}

/** The cases as an uncompressed file holds them: rows of 8-byte slots. */
export function readCases(
  cursor: Cursor,
  { compression, bias, cases, slots }: Dictionary,
): { data: Cursor; rows: number } {
  const stored = compression === 2 ? inflateBlocks(cursor) : cursor.take(cursor.left);
  const bytes = compression === 0 ? stored : expand(stored, bias, cursor.littleEndian);
  const held = bytes.length / (8 * slots);
  if (cases < 0 ? !Number.isInteger(held) : Math.floor(held) !== cases)
    throw damaged('it does not hold as many rows as it says');
  return { data: new Cursor(bytes, cursor.littleEndian), rows: Math.floor(held) };
}
