import { readFile } from 'node:fs/promises';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { InputError } from '../../engine/contract/errors';
import { figureDefaults } from '../present/figure-settings';
import type { Exported } from './files';
import { packageFile, Typesetter } from './fonts';
import { type Drawing, withFonts } from './svg';

const MOST_PIXELS = 100e6;
/** The signature and the header chunk. */
const HEADER_BYTES = 33;

let loaded: Promise<void> | undefined;

function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** The pHYs chunk, from which Word, LaTeX and journals' checkers learn the printed size. */
function resolutionChunk(dpi: number): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write('pHYs', 4);
  for (const at of [8, 12]) chunk.writeUInt32BE(Math.round(dpi / 0.0254), at);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return chunk;
}

export async function drawingToPng(drawing: Drawing, dpi: number = figureDefaults.dpi): Promise<Exported<Uint8Array>> {
  if (drawing.width * drawing.height * dpi ** 2 > MOST_PIXELS) {
    throw new InputError('That picture would have over 100 million pixels. Lower its size or resolution, or use PDF.');
  }
  await (loaded ??= initWasm(readFile(packageFile('@resvg/resvg-wasm/index_bg.wasm'))));
  const typesetter = new Typesetter();
  const svg = withFonts(drawing.svg, typesetter);
  const paths = new Set([...typesetter.faces].flatMap(({ regular, bold }) => [regular, bold]));
  const fontBuffers = await Promise.all([...paths].map((path) => readFile(path)));
  const renderer = new Resvg(svg, {
    fitTo: { mode: 'width', value: Math.round(drawing.width * dpi) },
    font: { fontBuffers },
  });
  const image = renderer.render();
  const png = image.asPng();
  image.free();
  renderer.free();
  const content = Buffer.concat([png.subarray(0, HEADER_BYTES), resolutionChunk(dpi), png.subarray(HEADER_BYTES)]);
  return { content, warnings: typesetter.warnings };
}
