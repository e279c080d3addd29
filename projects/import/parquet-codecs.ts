import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Compressors } from 'hyparquet';
import { compressors as bundled } from 'hyparquet-compressors';

const bounded =
  (decompress: typeof gunzipSync) =>
  (packed: Uint8Array, size: number): Uint8Array =>
    decompress(packed, { maxOutputLength: Math.max(1, size) });

/** Node's own decoders, where it has them: they stop at the size that the page states. */
export const compressors: Compressors = {
  ...bundled,
  GZIP: bounded(gunzipSync),
  BROTLI: bounded(brotliDecompressSync),
};
