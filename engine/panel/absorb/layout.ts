import { groupRows } from '../factor';
import { addEffectsInPlace, type Grouping, levelSums, levelWeights } from './levels';

/** Fixed effects split for elimination: `main` goes by its means, and the other levels are numbered in one run. */
export interface Layout {
  readonly rows: number;
  readonly weights?: Float64Array;
  readonly main?: Grouping;
  /** One over each main level's weight; zero for an empty level. */
  readonly mainInverse: Float64Array;
  /** The other factors, then any indicators. */
  readonly others: readonly Grouping[];
  readonly offsets: readonly number[];
  /** The weight in each of the other levels. */
  readonly totals: Float64Array;
  /** The indicators' level 0, which has no column; the number of levels when there are no indicators. */
  readonly baseline: number;
}

export interface Effects {
  readonly rows: number;
  readonly factors: readonly Grouping[];
  readonly weights?: Float64Array;
  /** Dummy regressors of which a row has at most one: level k is the k-th of them, and level 0 none. */
  readonly indicators?: Grouping;
}

/** The place of the factor with most levels among those that pass `test`, or -1. */
export const largestFactor = (factors: readonly Grouping[], test = (_factor: Grouping): boolean => true): number =>
  factors.reduce(
    (best, factor, f) => ((best < 0 || factor.count > factors[best].count) && test(factor) ? f : best),
    -1,
  );

export function layOut({ rows, factors, weights, indicators }: Effects, mainPlace: number): Layout {
  const main = factors[mainPlace];
  const others = [...factors.filter((_, place) => place !== mainPlace), ...(indicators ? [indicators] : [])];
  let size = 0;
  const offsets = others.map(({ count }) => (size += count) - count);
  const totals = new Float64Array(size);
  others.forEach((factor, f) => totals.set(levelWeights(factor, weights), offsets[f]));
  const mainInverse = main ? levelWeights(main, weights) : new Float64Array();
  for (let level = 0; level < mainInverse.length; level++)
    if (mainInverse[level]) mainInverse[level] = 1 / mainInverse[level];
  return { rows, weights, main, mainInverse, others, offsets, totals, baseline: size - (indicators?.count ?? 0) };
}

/** The part of a vector over all the other levels that belongs to the f-th of them. A view. */
export const partOf = ({ offsets, others }: Layout, values: Float64Array, f: number): Float64Array =>
  values.subarray(offsets[f], offsets[f] + others[f].count);

/** The main factor's weighted means of `values`. */
export function mainMeans({ main, mainInverse, weights }: Layout, values: Float64Array): Float64Array {
  const means = levelSums(main!, values, weights);
  for (let level = 0; level < means.length; level++) means[level] *= mainInverse[level];
  return means;
}

/** The weighted sums of `values` in all the other levels. */
export function otherSums(layout: Layout, values: Float64Array): Float64Array {
  const sums = new Float64Array(layout.totals.length);
  layout.others.forEach((factor, f) => sums.set(levelSums(factor, values, layout.weights), layout.offsets[f]));
  return sums;
}

/** target += scale x each row's sum of the other levels' effects */
export function addOthersInPlace(layout: Layout, target: Float64Array, effects: Float64Array, scale = 1): void {
  layout.others.forEach((factor, f) => addEffectsInPlace(target, factor, partOf(layout, effects, f), scale));
}

const groupedRows = new WeakMap<Layout, ReturnType<typeof groupRows>>();

/** The rows in order of their main level. */
export function rowsByMain(layout: Layout): ReturnType<typeof groupRows> {
  const { codes, count } = layout.main ?? { codes: new Int32Array(layout.rows), count: 1 };
  if (!groupedRows.has(layout)) groupedRows.set(layout, groupRows(codes, count));
  return groupedRows.get(layout)!;
}
