import { type Grouping, inStretches } from './levels';

// Two unweighted factors with one row in every cell: the effects are plain means, found in one pass.

type Split = (values: Float64Array) => { residuals: Float64Array; effects: Float64Array[] };

function runsInOrder(a: Int32Array, b: Int32Array, width: number, from: number, to: number): boolean {
  for (let level = from, row = from * width; level < to; level++) {
    for (let j = 0; j < width; j++, row++) if (a[row] !== level || b[row] !== j) return false;
  }
  return true;
}

function sumInOrder(values: Float64Array, byA: Float64Array, byB: Float64Array, from: number, to: number): void {
  // Measuring from the first value keeps the long sums' digits when the mean is large.
  const origin = values[0];
  const width = byB.length;
  for (let level = from, row = from * width; level < to; level++) {
    let total = 0;
    for (let j = 0; j < width; j++, row++) {
      const value = values[row];
      total += value;
      byB[j] += value - origin;
    }
    byA[level] = total;
  }
}

function subtractInOrder(
  target: Float64Array,
  values: Float64Array,
  byA: Float64Array,
  byB: Float64Array,
  from: number,
  to: number,
): void {
  const width = byB.length;
  for (let level = from, row = from * width; level < to; level++) {
    const own = byA[level];
    for (let j = 0; j < width; j++, row++) target[row] = values[row] - own - byB[j];
  }
}

function sumBothWays(values: Float64Array, a: Int32Array, b: Int32Array, byA: Float64Array, byB: Float64Array): void {
  const origin = values[0];
  for (let row = 0; row < values.length; row++) {
    byA[a[row]] += values[row];
    byB[b[row]] += values[row] - origin;
  }
}

function subtractBoth(
  target: Float64Array,
  values: Float64Array,
  a: Int32Array,
  b: Int32Array,
  byA: Float64Array,
  byB: Float64Array,
): void {
  for (let row = 0; row < values.length; row++) target[row] = values[row] - byA[a[row]] - byB[b[row]];
}

function fillsGrid({ codes }: Grouping, { codes: others, count: width }: Grouping): boolean {
  const seen = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) seen[codes[row] * width + others[row]] = 1;
  return !seen.includes(0);
}

/** The function that removes both factors from a column; undefined unless every cell has one row. */
export function gridSplitter(first: Grouping, second: Grouping): Split | undefined {
  if (first.codes.length !== first.count * second.count) return undefined;
  const overLevels = (work: (from: number, to: number) => void): void =>
    inStretches(first.count, work, Math.ceil(2048 / second.count));
  // Panels mostly come sorted, and then the codes need not be read again.
  let inOrder = true;
  overLevels((from, to) => (inOrder &&= runsInOrder(first.codes, second.codes, second.count, from, to)));
  if (!inOrder && !fillsGrid(first, second)) return undefined;
  return (values) => {
    const [byFirst, bySecond] = [new Float64Array(first.count), new Float64Array(second.count)];
    const residuals = new Float64Array(values.length);
    if (inOrder) overLevels((from, to) => sumInOrder(values, byFirst, bySecond, from, to));
    else sumBothWays(values, first.codes, second.codes, byFirst, bySecond);
    const centre = bySecond.reduce((total, value) => total + value) / second.count;
    for (let level = 0; level < first.count; level++) byFirst[level] /= second.count;
    for (let level = 0; level < second.count; level++) bySecond[level] = (bySecond[level] - centre) / first.count;
    if (inOrder) overLevels((from, to) => subtractInOrder(residuals, values, byFirst, bySecond, from, to));
    else subtractBoth(residuals, values, first.codes, second.codes, byFirst, bySecond);
    return { residuals, effects: [byFirst, bySecond] };
  };
}
