import { InputError } from '../../engine/contract/errors';
import { counted } from '../../engine/contract/wording';

const GB = 2 ** 30;

export const LIMITS = {
  /** A text file, after any decompression. It is streamed. */
  textBytes: 16 * GB,
  /** A file of any other format, and what it decompresses to. It is held in memory. */
  binaryBytes: 2 * GB - 1,
  /** The parts of a workbook, decompressed. */
  workbookBytes: GB / 2,
  /** One row of a text file. */
  rowBytes: GB / 16,
  /** A file that expands more than this, and past 256 MB, is not data. */
  expansion: 500,
  columns: 120_000,
  rows: 200_000_000,
  cells: 1_000_000_000,
} as const;

/** The most that a compressed file of this size may decompress to. */
export const expansionLimit = (size: number): number =>
  Math.min(LIMITS.textBytes, Math.max(GB / 4, LIMITS.expansion * size));

export const sizeInWords = (bytes: number): string =>
  bytes >= GB - 1 ? `${Math.round(bytes / GB)} GB` : `${Math.round(bytes / 2 ** 20)} MB`;

export const tooLarge = (what: string, limit: number): InputError =>
  new InputError(
    `${what} is larger than the limit of ${sizeInWords(limit)}. Save the rows and columns you need as a smaller file.`,
  );

export const damaged = (cause: string): InputError =>
  new InputError(`The file is damaged or cut short: ${cause}. Save or download it again.`);

export function checkShape(rows: number, columns: number): void {
  const excess =
    columns > LIMITS.columns
      ? counted(LIMITS.columns, 'column')
      : rows > LIMITS.rows
        ? counted(LIMITS.rows, 'row')
        : rows * columns > LIMITS.cells && counted(LIMITS.cells, 'cell');
  if (excess)
    throw new InputError(`The table is larger than the limit of ${excess}. Save the part you need as a smaller file.`);
}
