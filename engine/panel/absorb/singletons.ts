import { type Grouping, levelSizes } from './levels';

/**
 * Marks the rows alone in a level of some factor, and those left alone once they go (Correia 2015).
 * Undefined when there is none.
 */
export function findSingletons(factors: readonly Grouping[]): Uint8Array | undefined {
  if (!factors.some((factor) => levelSizes(factor).includes(1))) return undefined;
  const sizes = factors.map((factor) => levelSizes(factor).slice());
  // The exclusive or of a level's remaining rows is the row itself once only one remains.
  const remaining = factors.map(({ codes, count }) => {
    const rows = new Int32Array(count);
    for (let row = 0; row < codes.length; row++) rows[codes[row]] ^= row;
    return rows;
  });
  const queue: number[] = [];
  sizes.forEach((counts, f) => counts.forEach((size, level) => size === 1 && queue.push(remaining[f][level])));
  const alone = new Uint8Array(factors[0].codes.length);
  for (let row = queue.pop(); row !== undefined; row = queue.pop()) {
    if (alone[row]) continue;
    alone[row] = 1;
    for (let f = 0; f < factors.length; f++) {
      const level = factors[f].codes[row];
      remaining[f][level] ^= row;
      if (--sizes[f][level] === 1) queue.push(remaining[f][level]);
    }
  }
  return alone;
}
