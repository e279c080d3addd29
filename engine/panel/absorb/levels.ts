import { groupCounts } from '../../numerics/vector';
import { rankValues } from '../factor';

/** Each row's level, from 0 to `count` - 1. A `Factor` is one. */
export interface Grouping {
  readonly codes: Int32Array;
  readonly count: number;
}

// Rows usually come level by level, so these two keep a running total and store it when the level changes.

function addSums(sums: Float64Array, codes: Int32Array, values: Float64Array, from: number, to: number): void {
  let level = codes[from];
  let total = 0;
  for (let row = from; row < to; row++) {
    if (codes[row] !== level) {
      sums[level] += total;
      level = codes[row];
      total = 0;
    }
    total += values[row];
  }
  sums[level] += total;
}

function addWeightedSums(
  sums: Float64Array,
  codes: Int32Array,
  values: Float64Array,
  weights: Float64Array,
  from: number,
  to: number,
): void {
  let level = codes[from];
  let total = 0;
  for (let row = from; row < to; row++) {
    if (codes[row] !== level) {
      sums[level] += total;
      level = codes[row];
      total = 0;
    }
    total += weights[row] * values[row];
  }
  sums[level] += total;
}

/** Many short calls get a loop optimised sooner, and better, than one long call does. */
export function inStretches(rows: number, work: (from: number, to: number) => void, length = 2048): void {
  for (let from = 0; from < rows; from += length) work(from, Math.min(rows, from + length));
}

/** The sum of weight x value in each level. */
export function levelSums({ codes, count }: Grouping, values: Float64Array, weights?: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  inStretches(codes.length, (from, to) =>
    weights ? addWeightedSums(sums, codes, values, weights, from, to) : addSums(sums, codes, values, from, to),
  );
  return sums;
}

/** The same for several columns. Each stretch of the codes and weights is read once, and then stays in the cache. */
export function levelSumsOfColumns(
  { codes, count }: Grouping,
  columns: readonly Float64Array[],
  weights: Float64Array,
): Float64Array[] {
  const sums = columns.map(() => new Float64Array(count));
  inStretches(codes.length, (from, to) => {
    for (let j = 0; j < columns.length; j++) addWeightedSums(sums[j], codes, columns[j], weights, from, to);
  });
  return sums;
}

const knownSizes = new WeakMap<Grouping, Int32Array>();

/** The rows in each level. Shared between callers: copy before writing. */
export function levelSizes(grouping: Grouping): Int32Array {
  let sizes = knownSizes.get(grouping);
  if (!sizes) knownSizes.set(grouping, (sizes = groupCounts(grouping.codes, grouping.count)));
  return sizes;
}

/** The total weight in each level. */
export const levelWeights = (grouping: Grouping, weights?: Float64Array): Float64Array =>
  weights ? levelSums(grouping, weights) : new Float64Array(levelSizes(grouping));

/** target += scale x the effect of each row's level */
export function addEffectsInPlace(target: Float64Array, { codes }: Grouping, effects: Float64Array, scale = 1): void {
  for (let row = 0; row < codes.length; row++) target[row] += scale * effects[codes[row]];
}

/** Adds to each level's sum the weight times the effect that each of its rows has in `other`. */
export function addEffectSums(
  sums: Float64Array,
  { codes }: Grouping,
  { codes: other }: Grouping,
  effects: Float64Array,
  weights?: Float64Array,
): void {
  for (let row = 0; row < codes.length; row++)
    sums[codes[row]] += weights ? weights[row] * effects[other[row]] : effects[other[row]];
}

/** True when `values` never changes inside a level of `grouping`. */
export function isConstantWithin({ codes, count }: Grouping, values: Int32Array | Float64Array): boolean {
  if (codes === values) return true;
  const firstRow = new Int32Array(count).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const first = firstRow[codes[row]];
    if (first < 0) firstRow[codes[row]] = row;
    else if (values[first] !== values[row]) return false;
  }
  return true;
}

/** True when each level of `inner` lies in one level of `outer`. */
export const isNested = (inner: Grouping, outer: Grouping): boolean => isConstantWithin(inner, outer.codes);

/** The pairs of levels that occur, numbered in order of the first grouping and then the second. */
export function crossGroupings(first: Grouping, second: Grouping): Grouping {
  const keys = new Float64Array(first.codes.length);
  for (let row = 0; row < keys.length; row++) keys[row] = first.codes[row] * second.count + second.codes[row];
  const { codes, distinct } = rankValues(keys);
  return { codes, count: distinct.length };
}

/** The rank of two sets of dummies: the levels in a spanning forest of the graph whose edges are the rows. */
export function rankOfPair(first: Grouping, second: Grouping, weights?: Float64Array): number {
  const parent = new Int32Array(first.count + second.count);
  for (let level = 0; level < parent.length; level++) parent[level] = level;
  const rootOf = (start: number): number => {
    let level = start;
    while (parent[level] !== level) level = parent[level] = parent[parent[level]];
    return level;
  };
  let rank = 0;
  for (let row = 0; row < first.codes.length; row++) {
    if (weights?.[row] === 0) continue;
    const a = rootOf(first.codes[row]);
    const b = rootOf(first.count + second.codes[row]);
    if (a === b) continue;
    parent[a] = b;
    rank++;
  }
  return rank;
}
