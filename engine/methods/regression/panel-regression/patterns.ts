import { range } from '../../../numerics/vector';
import type { Grouping } from '../../../panel/absorb';

/** Flags are packed into doubles, which hold this many exactly. */
const BITS = 50;

/** A set of periods, and the units seen in exactly those. */
export interface Pattern {
  /** 1 for each period seen. */
  readonly seen: Uint8Array;
  readonly periods: number;
  readonly units: number[];
}

/** In order of each pattern's first unit. */
export function periodPatterns(unit: Grouping, period: Grouping): Pattern[] {
  const words = Math.ceil(period.count / BITS);
  const powers = Float64Array.from(range(BITS), (bit) => 2 ** bit);
  const [packed, flags] = [new Float64Array(unit.count * words), new Uint8Array(unit.count * period.count)];
  const sizes = new Int32Array(unit.count);
  for (let row = 0; row < unit.codes.length; row++) {
    const code = unit.codes[row];
    const t = period.codes[row];
    packed[code * words + Math.floor(t / BITS)] += powers[t % BITS];
    flags[code * period.count + t] = 1;
    sizes[code]++;
  }
  const known = new Map<number | string, Pattern>();
  for (let code = 0; code < unit.count; code++) {
    const key = words === 1 ? packed[code] : packed.subarray(code * words, (code + 1) * words).join();
    const pattern = known.get(key);
    if (pattern) pattern.units.push(code);
    else
      known.set(key, {
        seen: flags.subarray(code * period.count, (code + 1) * period.count),
        periods: sizes[code],
        units: [code],
      });
  }
  return [...known.values()];
}

export const canListPatterns = (unit: Grouping, period: Grouping): boolean => unit.count * period.count <= 5e7;
