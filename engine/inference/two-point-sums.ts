import { withKernels } from '../numerics/kernels/runtime';
import type { Columns } from '../numerics/products';

/** Rows copied to the kernel at a time: a multiple of 32, and not a power of two, which would crowd the cache. */
const CHUNK = 1056;

/**
 * For each column F, `draws` values of sum(V F), where V is `high` or `low` by a random bit.
 * `fill` supplies one word a draw for each 32 rows in turn.
 */
export function twoPointSums(
  columns: Columns,
  draws: number,
  low: number,
  high: number,
  fill: (words: Int32Array) => void,
): Float64Array[] {
  const rows = columns[0].length;
  const tiles = Math.ceil(columns.length / 4);
  return withKernels((kernels, heap) => {
    const totals = heap.zeros(4 * tiles * draws);
    const values = heap.reserve(4 * tiles * CHUNK);
    const tables = heap.reserve(4096);
    const words = heap.reserve(draws);
    for (let first = 0; first < rows; first += CHUNK) {
      kernels.clear(values, 4 * tiles * CHUNK);
      columns.forEach((column, place) => heap.write(values + 8 * place * CHUNK, column.subarray(first, first + CHUNK)));
      for (let row = 0; row < Math.min(CHUNK, rows - first); row += 32) {
        fill(heap.integers(words, draws));
        for (let tile = 0; tile < tiles; tile++) {
          kernels.addTwoPointSums(
            totals + 32 * tile * draws,
            values + 8 * (4 * tile * CHUNK + row),
            CHUNK,
            words,
            draws,
            low,
            high,
            tables,
          );
        }
      }
    }
    const found = heap.view(totals, 4 * tiles * draws);
    return columns.map((_, place) => {
      const column = new Float64Array(draws);
      for (let draw = 0, at = 4 * (place >> 2) * draws + (place & 3); draw < draws; draw++, at += 4)
        column[draw] = found[at];
      return column;
    });
  });
}
