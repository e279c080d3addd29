import type { Columns } from '../numerics/products';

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
  const totals = columns.map(() => new Float64Array(draws));
  const words = new Int32Array(draws);
  for (let start = 0; start < columns[0].length; start += 32) {
    fill(words);
    columns.forEach((column, place) => {
      for (let row = start; row < Math.min(start + 32, column.length); row++) {
        for (let draw = 0; draw < draws; draw++)
          totals[place][draw] += column[row] * ((words[draw] >>> (row - start)) & 1 ? high : low);
      }
    });
  }
  return totals;
}
