// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the package ships no types
/// <reference path="./seek-bzip.d.ts" />
import { InputError } from '../../engine/contract/errors';
import { damaged, expansionLimit, LIMITS, tooLarge } from './limits';
import { bytesSource, gunzipped, headOf, type Source } from './source';

/** Gathers decompressed bytes, and stops a decompressor that passes the limit. */
class Sink {
  private bytes = Buffer.alloc(1 << 16);
  private length = 0;

  constructor(private readonly limit: number) {}

  private reserve(more: number): void {
    if (this.length + more > this.limit) throw tooLarge('The decompressed file', this.limit);
    if (this.length + more > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], Math.min(this.limit, 2 * (this.length + more)));
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  write(chunk: Uint8Array): void {
    this.reserve(chunk.length);
    this.bytes.set(chunk, this.length);
    this.length += chunk.length;
  }

  content(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

type Decompress = (packed: Buffer, sink: Sink) => Promise<void>;

const bzip2: Decompress = async (packed, sink) => {
  const { decode } = (await import('seek-bzip')).default;
  // The library calls Buffer(), and Node's warning about that means nothing to a user.
  const { noDeprecation } = process;
  Reflect.set(process, 'noDeprecation', true);
  try {
    decode(packed, sink, true);
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation);
  }
};

const xz: Decompress = async (packed, sink) => {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const reader = new XzReadableStream(new Blob([new Uint8Array(packed)]).stream()).getReader();
  for (let part = await reader.read(); !part.done; part = await reader.read()) sink.write(part.value);
};

const zstd: Decompress = async (packed, sink) => {
  new (await import('fzstd')).Decompress((chunk) => sink.write(chunk)).push(packed, true);
};

const SIGNATURES: readonly (readonly [RegExp, Decompress])[] = [
  [/^425a683.314159265359/, bzip2],
  [/^fd377a585a00/, xz],
  [/^28b52ffd/, zstd],
];

/** The content of a compressed file; any other file as it is. */
export async function unpacked(source: Source): Promise<Source> {
  const signature = (await headOf(source, 10)).toString('hex');
  if (signature.startsWith('1f8b')) return gunzipped(source);
  const decompress = SIGNATURES.find(([pattern]) => pattern.test(signature))?.[1];
  if (!decompress) return source;
  const sink = new Sink(Math.min(LIMITS.binaryBytes, expansionLimit(source.size)));
  await decompress(await source.whole(), sink).catch((error: unknown) => {
    throw error instanceof InputError ? error : damaged('it cannot be decompressed');
  });
  return bytesSource(sink.content());
}
