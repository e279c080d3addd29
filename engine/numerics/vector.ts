import { survey } from './survey';

type Numbers = ArrayLike<number>;

/** `Float64Array.from` with a callback is several times slower than this loop. */
export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

export function range(length: number): number[] {
  const indexes: number[] = [];
  for (let index = 0; index + 1 <= length; index++) indexes.push(index);
  return indexes;
}

export const ones = (length: number): Float64Array => new Float64Array(length).fill(1);

/** At most `most` of `items`, evenly spaced from the first. */
export const thinned = <T>(items: readonly T[], most: number): T[] =>
  items.filter((_, place) => place % Math.ceil(items.length / most) === 0);

// A loop that has met many kinds of array is several times slower, so doubles have loops of their own.

function gatherDoubles(values: Float64Array, indexes: Int32Array): Float64Array {
  const taken = new Float64Array(indexes.length);
  for (let i = 0; i < indexes.length; i++) taken[i] = values[indexes[i]];
  return taken;
}

export function gather(values: Numbers, indexes: Numbers): Float64Array {
  if (values instanceof Float64Array && indexes instanceof Int32Array) return gatherDoubles(values, indexes);
  const taken = new Float64Array(indexes.length);
  for (let i = 0; i < indexes.length; i++) taken[i] = values[indexes[i]];
  return taken;
}

export function gatherIntegers(values: Int32Array, indexes: Int32Array): Int32Array {
  const taken = new Int32Array(indexes.length);
  for (let i = 0; i < indexes.length; i++) taken[i] = values[indexes[i]];
  return taken;
}

function sumDoubles(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function sum(values: Numbers): number {
  if (values instanceof Float64Array) return sumDoubles(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: Numbers): number => sum(values) / values.length;

function dotDoubles(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function addScaledDoubles(target: Float64Array, scale: number, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += scale * values[i];
}

export function dot(a: Numbers, b: Numbers): number {
  if (a instanceof Float64Array && b instanceof Float64Array) return dotDoubles(a, b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const norm = (values: Numbers): number => Math.sqrt(dot(values, values));

/** target += scale * values */
export function addScaledInPlace(target: Float64Array, scale: number, values: Numbers): void {
  if (values instanceof Float64Array) return addScaledDoubles(target, scale, values);
  for (let i = 0; i < target.length; i++) target[i] += scale * values[i];
}

/** target += scale x a x b, entry by entry */
export function addProductInPlace(target: Float64Array, scale: number, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += scale * a[i] * b[i];
}

/** Entry by entry. */
export function product(a: Float64Array, b: Float64Array): Float64Array {
  const products = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) products[i] = a[i] * b[i];
  return products;
}

/** a - b */
export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const differences = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) differences[i] = a[i] - b[i];
  return differences;
}

/** Less the mean of its first `count` values. */
export function centredOnFirst(values: Float64Array, count: number): Float64Array {
  const centre = mean(values.subarray(0, count));
  return values.map((value) => value - centre);
}

export const centred = (values: Float64Array): Float64Array => centredOnFirst(values, values.length);

/** The divisor is the length less `lostDf`. */
export function variance(values: Numbers, lostDf = 1): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return squares / (values.length - lostDf);
}

export const standardDeviation = (values: Numbers, lostDf = 1): number => Math.sqrt(variance(values, lostDf));

/** The least and the greatest value; NaN is passed over. */
export function extent(values: Numbers): [number, number] {
  if (values.length > 1000 && values instanceof Float64Array) {
    const found = survey(values);
    return [found.least, found.greatest];
  }
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > largest) largest = Math.abs(values[i]);
  return largest;
}

export const sorted = (values: Numbers): Float64Array => new Float64Array(values).sort();

/** Each value once. */
export const ascendingSet = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** Linear interpolation between order statistics: R's type 7. */
export function quantileOfSorted(ascending: Numbers, share: number): number {
  const position = (ascending.length - 1) * share;
  const below = Math.floor(position);
  const excess = position - below;
  return excess === 0 ? ascending[below] : ascending[below] + excess * (ascending[below + 1] - ascending[below]);
}

/** The order statistic at ceil(share x length): R's type 1. */
export const orderStatistic = (ascending: Numbers, share: number): number =>
  ascending[Math.max(0, Math.ceil(share * ascending.length - 1e-9) - 1)];

export const median = (values: Numbers): number => quantileOfSorted(sorted(values), 0.5);

/** Sums of `values` within each of `groups` codes. */
export function groupSums(values: Numbers, codes: Numbers, groups: number): Float64Array {
  const sums = new Float64Array(groups);
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += values[i];
  return sums;
}

export function groupCounts(codes: Numbers, groups: number): Int32Array {
  const counts = new Int32Array(groups);
  for (let i = 0; i < codes.length; i++) counts[codes[i]]++;
  return counts;
}

/** How many values are not NaN. */
export function countPresent(values: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) count++;
  return count;
}

/** The sign of the value that is largest in size; NaN is passed over. */
export const signOfLargest = (values: Float64Array): number =>
  Math.sign(values.reduce((best, value) => (Math.abs(value) > Math.abs(best) ? value : best), 0));

/** The median absolute deviation, scaled to estimate a normal standard deviation. */
export function robustSpread(values: Float64Array): number {
  const centre = median(values);
  return 1.4826 * median(values.map((value) => Math.abs(value - centre)));
}
