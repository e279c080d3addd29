import type { Grouping } from './levels';

// Two unweighted factors with one row in every cell: the effects are plain means, found in one pass.

export function isCompleteGrid(first: Grouping, second: Grouping): boolean {
  const { codes } = first;
  if (codes.length !== first.count * second.count) return false;
  const seen = new Uint8Array(codes.length);
  const [others, width] = [second.codes, second.count];
  for (let row = 0; row < codes.length; row++) seen[codes[row] * width + others[row]] = 1;
  return !seen.includes(0);
}

function sumBothWays(values: Float64Array, a: Int32Array, b: Int32Array, byA: Float64Array, byB: Float64Array): void {
  // Measuring from the first value keeps the long sums' digits when the mean is large.
  const origin = values[0];
  for (let row = 0; row < values.length; row++) {
    byA[a[row]] += values[row];
    byB[b[row]] += values[row] - origin;
  }
}

function subtractBoth(
  values: Float64Array,
  a: Int32Array,
  b: Int32Array,
  byA: Float64Array,
  byB: Float64Array,
): Float64Array {
  const residuals = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) residuals[row] = values[row] - byA[a[row]] - byB[b[row]];
  return residuals;
}

export function splitOnGrid(
  first: Grouping,
  second: Grouping,
  values: Float64Array,
): { residuals: Float64Array; effects: Float64Array[] } {
  const [byFirst, bySecond] = [new Float64Array(first.count), new Float64Array(second.count)];
  sumBothWays(values, first.codes, second.codes, byFirst, bySecond);
  const centre = bySecond.reduce((total, value) => total + value) / second.count;
  for (let level = 0; level < first.count; level++) byFirst[level] /= second.count;
  for (let level = 0; level < second.count; level++) bySecond[level] = (bySecond[level] - centre) / first.count;
  return {
    residuals: subtractBoth(values, first.codes, second.codes, byFirst, bySecond),
    effects: [byFirst, bySecond],
  };
}
