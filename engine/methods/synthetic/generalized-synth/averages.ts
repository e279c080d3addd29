import type { Matrix } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import { isTreated } from './model';
import type { Design } from './sample';

export type Average = 'effect' | 'event' | 'cohort' | 'calendar' | 'byUnit';

/** One weighted mean of gaps. */
export interface Slot {
  readonly table: Average;
  /** An event time, a period or a row of the design. */
  readonly key: number;
  observations: number;
  /** The units, or clusters, that it rests on. */
  readonly groups: Set<number>;
}

/** Every average, and for each row of the design the pairs of a period and an average that its gap enters. */
export interface Averages {
  readonly slots: readonly Slot[];
  readonly entries: readonly Int32Array[];
}

/** The first average is the effect on all treated cells. */
export function layOutAverages(design: Design): Averages {
  const { y, starts, clusters } = design;
  const slots: Slot[] = [];
  const places = new Map<string, number>();
  const placeOf = (table: Average, key: number): number => {
    const name = table + key;
    if (!places.has(name)) places.set(name, slots.push({ table, key, observations: 0, groups: new Set() }) - 1);
    return places.get(name)!;
  };
  placeOf('effect', 0);
  const entries = range(y.rows).map((unit) => {
    const pairs: number[] = [];
    for (let t = 0; t < y.cols && isTreated(design, unit); t++) {
      if (Number.isNaN(y.data[unit * y.cols + t])) continue;
      const entered = [placeOf('event', t - starts[unit])];
      if (t >= starts[unit])
        entered.push(0, placeOf('cohort', starts[unit]), placeOf('calendar', t), placeOf('byUnit', unit));
      for (const place of entered) {
        pairs.push(t, place);
        slots[place].observations++;
        slots[place].groups.add(clusters?.[unit] ?? unit);
      }
    }
    return Int32Array.from(pairs);
  });
  return { slots, entries };
}

/** Every average, NaN where it has no cell, and then the slopes. Row r of `gaps` is row `sources[r]` of the design. */
export function statisticsOf(
  { slots, entries }: Averages,
  weights: Matrix,
  gaps: Matrix,
  sources: readonly number[],
  slopes: Float64Array,
): Float64Array {
  const values = new Float64Array(slots.length + slopes.length);
  const totals = new Float64Array(slots.length);
  for (let row = 0; row < sources.length; row++) {
    const pairs = entries[sources[row]];
    for (let k = 0; k < pairs.length; k += 2) {
      const gap = gaps.data[row * gaps.cols + pairs[k]];
      if (Number.isNaN(gap)) continue;
      const weight = weights.data[sources[row] * gaps.cols + pairs[k]];
      values[pairs[k + 1]] += weight * gap;
      totals[pairs[k + 1]] += weight;
    }
  }
  for (let place = 0; place < slots.length; place++) values[place] /= totals[place];
  values.set(slopes, slots.length);
  return values;
}
