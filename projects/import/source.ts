import { createReadStream } from 'node:fs';
import { open, readFile, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../engine/contract/errors';
import { damaged, expansionLimit, LIMITS, tooLarge } from './limits';

const CHUNK_BYTES = 1 << 20;

/** Bytes that can be read more than once. */
export interface Source {
  /** Exact for a plain file; a guess for a compressed one. */
  readonly size: number;
  /** A chunk may be overwritten once the next is asked for. */
  chunks(): AsyncIterable<Buffer>;
  whole(): Promise<Buffer>;
}

export const bytesSource = (bytes: Buffer): Source => ({
  size: bytes.length,
  async *chunks() {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  },
  whole: async () => bytes,
});

const OPEN_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file. Check its name and folder.',
  ENOTDIR: 'There is no such file. Check its name and folder.',
  EACCES: 'You do not have permission to read it.',
  EPERM: 'You do not have permission to read it.',
  EBUSY: 'Another program has locked it. Close it there and try again.',
};

export async function fileSource(path: string): Promise<Source> {
  const refuse = (error: NodeJS.ErrnoException): never => {
    throw new InputError(OPEN_FAULTS[error.code ?? ''] ?? error.message);
  };
  const status = await stat(path).catch(refuse);
  if (status.isDirectory()) throw new InputError('It is a folder. Choose a data file.');
  // A pipe can be read only once.
  if (!status.isFile()) return bytesSource(await collect(createReadStream(path)));
  if (status.size > LIMITS.textBytes) throw tooLarge('The file', LIMITS.textBytes);
  return {
    size: status.size,
    async *chunks() {
      const file = await open(path).catch(refuse);
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, status.size + 1));
      try {
        for (let read; (read = (await file.read(chunk, 0, chunk.length)).bytesRead) > 0;) yield chunk.subarray(0, read);
      } finally {
        await file.close();
      }
    },
    async whole() {
      if (status.size > LIMITS.binaryBytes) throw tooLarge('The file', LIMITS.binaryBytes);
      return readFile(path).catch(refuse);
    },
  };
}

async function collect(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > LIMITS.binaryBytes) throw tooLarge('The decompressed file', LIMITS.binaryBytes);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

/** At most `length` bytes from the start. */
export async function headOf(source: Source, length: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of source.chunks()) {
    head = Buffer.concat([head, chunk.subarray(0, length - head.length)]);
    if (head.length === length) break;
  }
  return head;
}

async function* copies(source: Source): AsyncIterable<Buffer> {
  for await (const chunk of source.chunks()) yield Buffer.from(chunk);
}

export function gunzipped(source: Source): Source {
  const limit = expansionLimit(source.size);
  async function* chunks(): AsyncIterable<Buffer> {
    // A failure reaches the loop below through the last stream.
    const stream = pipeline(Readable.from(copies(source)), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    let length = 0;
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        if ((length += chunk.length) > limit) throw tooLarge('The decompressed file', limit);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof InputError ? error : damaged('it cannot be decompressed');
    }
  }
  return { size: 3 * source.size, chunks, whole: () => collect(chunks()) };
}

/** The same text as UTF-8. */
export function transcoded(source: Source, encoding: string): Source {
  async function* chunks(): AsyncIterable<Buffer> {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of source.chunks()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    if (decoder.decode()) throw damaged('it ends in the middle of a character');
  }
  return { size: source.size, chunks, whole: () => collect(chunks()) };
}
