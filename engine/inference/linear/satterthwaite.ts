import { cholesky, forwardSolveMatrix } from '../../numerics/cholesky';
import { fromRows, type Matrix, matrix, rowOf, scaleColumns, submatrix, toRows } from '../../numerics/matrix';
import { gram, multiply, multiplyTransposed } from '../../numerics/products';
import { addScaledInPlace, sum } from '../../numerics/vector';
import { MOST_OPERATIONS, tooCostly } from './clustered-design';
import { familiesOf, type Family, type Population } from './families';
import { expectedByFamily, familyCosts, sumsByFamily } from './family-df';

// Pustejovsky and Tipton (2018), equations 11 and 13. For contrasts s and t their G x G matrix is diagonal plus low rank,
// P^st_gh = [g = h] d^st_g + <k_sg, k_th>, so the sum of its squares needs only the smaller Gram matrix of the k.

const MOST_HELD_NUMBERS = 2e7;
const BUFFER_ROWS = 256;
/** With fewer patterns or contrasts than these, sorting the clusters into families does not pay. */
const [MANY_PATTERNS, MANY_CONTRASTS] = [100, 8];

/** One pattern's part for a set of contrasts: its k, a row each, and its P_gg with and without d. */
interface Part {
  readonly count: number;
  readonly k: Matrix;
  readonly lowRank: Float64Array;
  readonly whole: Float64Array;
}

function innerProducts(vectors: Matrix, first: number, size: number, signs?: Float64Array): Float64Array {
  const { cols, data } = vectors;
  const products = new Float64Array(size * size);
  for (let s = 0; s < size; s++) {
    for (let t = 0; t <= s; t++) {
      const [a, b] = [(first + s) * cols, (first + t) * cols];
      let total = 0;
      if (signs) for (let j = 0; j < cols; j++) total += signs[j] * data[a + j] * data[b + j];
      else for (let j = 0; j < cols; j++) total += data[a + j] * data[b + j];
      products[s * size + t] = products[t * size + s] = total;
    }
  }
  return products;
}

function forEachPart(
  { patterns, toLoadings, signs }: Population,
  sets: readonly Matrix[],
  take: (set: number, part: Part) => void,
): void {
  if (sets.length === 0) return;
  const directions = fromRows(sets.flatMap(toRows));
  let local: { columns: Int32Array; directions: Matrix; map: Matrix } | undefined;
  for (const pattern of patterns) {
    const { columns, load } = pattern.adjustment();
    if (local?.columns.length !== columns.length || !local.columns.every((column, i) => column === columns[i])) {
      local = { columns, directions: submatrix(directions, undefined, columns), map: toLoadings(columns) };
    }
    const { shared, own, ownScale } = load(local.directions);
    const all = multiply(shared, local.map);
    let first = 0;
    sets.forEach(({ rows: size }, set) => {
      const lowRank = innerProducts(all, first, size, signs);
      const whole = innerProducts(own, first, size);
      for (let i = 0; i < whole.length; i++) whole[i] = ownScale * whole[i] + lowRank[i];
      const k = matrix(size, all.cols, all.data.subarray(first * all.cols, (first + size) * all.cols));
      take(set, { count: pattern.count, k, lowRank, whole });
      first += size;
    });
  }
}

/** tr(B B) + tr(B)^2 for the q x q block of `values` that begins at `start`. */
function blockTerm(values: Float64Array, q: number, start = 0, stride = q): number {
  let [products, trace] = [0, 0];
  for (let s = 0; s < q; s++) {
    trace += values[start + s * stride + s];
    for (let t = 0; t < q; t++) products += values[start + s * stride + t] * values[start + t * stride + s];
  }
  return products + trace * trace;
}

/** The sum of `blockTerm` over all pairs of clusters, for the low-rank part alone. */
interface PairSum {
  add(k: Matrix, count: number): void;
  total(): number;
}

function sumByPairs(patterns: number, q: number, signs: Float64Array): PairSum {
  const stacked = matrix(patterns * q, signs.length);
  let filled = 0;
  return {
    add: ({ data }, count) =>
      addScaledInPlace(stacked.data.subarray(filled, (filled += data.length)), Math.sqrt(count), data),
    total() {
      const { data, cols } = multiplyTransposed(scaleColumns(stacked, signs), stacked);
      let total = 0;
      for (let g = 0; g < patterns; g++)
        for (let h = 0; h < patterns; h++) total += blockTerm(data, q, (g * cols + h) * q, cols);
      return total;
    },
  };
}

function sumByMoments(q: number, signs: Float64Array): PairSum {
  const width = signs.length;
  const size = q * width;
  const [moments, buffer] = [matrix(size, size), matrix(BUFFER_ROWS, size)];
  let filled = 0;
  const flush = (): void => {
    if (filled)
      addScaledInPlace(moments.data, 1, gram(matrix(filled, size, buffer.data.subarray(0, filled * size))).data);
    filled = 0;
  };
  return {
    add({ data }, count) {
      addScaledInPlace(rowOf(buffer, filled).fill(0), Math.sqrt(count), data);
      if (++filled === BUFFER_ROWS) flush();
    },
    total() {
      flush();
      let total = 0;
      for (let block = 0; block < q * q; block++) {
        const start = (Math.floor(block / q) * size + (block % q)) * width;
        for (let i = 0; i < width; i++) {
          for (let j = 0; j < width; j++) {
            const value = moments.data[start + i * size + j];
            total += signs[i] * signs[j] * value * (value + moments.data[start + j * size + i]);
          }
        }
      }
      return total;
    },
  };
}

/** Rescales each joint set so that its variance has expectation I; undefined where that expectation is singular. */
function standardized(
  population: Population,
  sets: readonly Matrix[],
  families?: readonly Family[],
): (Matrix | undefined)[] {
  const joint = sets.filter(({ rows }) => rows > 1);
  const expected = families ? expectedByFamily(families, joint) : joint.map(({ rows }) => matrix(rows, rows));
  if (!families)
    forEachPart(population, joint, (set, { whole, count }) => addScaledInPlace(expected[set].data, count, whole));
  return sets.map((set) => {
    if (set.rows === 1) return set;
    const factor = cholesky(expected[joint.indexOf(set)], 1e-10);
    return factor && forwardSolveMatrix(factor, set);
  });
}

function sumsByPattern(population: Population, sets: readonly Matrix[]): { means: Float64Array; totals: Float64Array } {
  const { patterns, signs } = population;
  const sums = sets.map(({ rows }) =>
    patterns.length <= signs.length ? sumByPairs(patterns.length, rows, signs) : sumByMoments(rows, signs),
  );
  const [diagonals, means] = [new Float64Array(sets.length), new Float64Array(sets.length)];
  forEachPart(population, sets, (set, { count, k, lowRank, whole }) => {
    sums[set].add(k, count);
    diagonals[set] += count * (blockTerm(whole, k.rows) - blockTerm(lowRank, k.rows));
    means[set] += count * whole[0];
  });
  return { means, totals: diagonals.map((diagonal, set) => diagonal + sums[set].total()) };
}

const knownFamilies = new WeakMap<Population, Family[] | undefined>();

/** The families of the clusters, where summing by them is the quicker way for these sets. */
function quickFamilies(population: Population, sets: readonly Matrix[]): Family[] | undefined {
  const { patterns, signs } = population;
  if (patterns.length < MANY_PATTERNS || sets.length === 0) return undefined;
  if (!knownFamilies.has(population) && sum(sets.map(({ rows }) => rows)) >= MANY_CONTRASTS) {
    knownFamilies.set(population, familiesOf(population));
  }
  const families = knownFamilies.get(population);
  if (!families) return undefined;
  const { operations, held } = familyCosts(families, patterns.length);
  const fits = sets.every(({ rows }) => rows * rows * held <= 5 * MOST_HELD_NUMBERS);
  const byPattern = patterns.length * signs.length * Math.min(patterns.length, signs.length);
  return fits && operations < 3 * byPattern ? families : undefined;
}

/**
 * For each set of directions, the degrees of freedom of the Wishart distribution that matches its CR2 variance.
 * NaN where that variance is singular in expectation.
 */
export function wishartDf(population: Population, given: readonly Matrix[]): number[] {
  const { patterns, signs } = population;
  const side = Math.min(patterns.length, signs.length);
  const families = quickFamilies(population, given);
  const costs = families && familyCosts(families, patterns.length);
  const held = (q: number): number =>
    costs ? q * q * costs.held : (q * side) ** 2 + q * signs.length * Math.min(patterns.length, side + BUFFER_ROWS);
  const operations =
    sum(given.map(({ rows }) => rows * rows)) * (costs?.operations ?? side * patterns.length * signs.length);
  if (operations > MOST_OPERATIONS || given.some(({ rows }) => held(rows) > 5 * MOST_HELD_NUMBERS)) {
    throw tooCostly('there are too many clusters and tested terms for their degrees of freedom');
  }
  const sets = standardized(population, given, families);
  const batches: Matrix[][] = [];
  let room = 0;
  for (const set of sets) {
    if (!set) continue;
    if (held(set.rows) > room) [batches[batches.length], room] = [[], MOST_HELD_NUMBERS];
    batches.at(-1)!.push(set);
    room -= held(set.rows);
  }
  const found = batches
    .flatMap((batch) => {
      const { means, totals } = families ? sumsByFamily(families, signs, batch) : sumsByPattern(population, batch);
      // A joint set's mean is one by now; a single contrast is standardised here.
      return batch.map(({ rows: q }, set) => (q * (q + 1) * means[set] ** 2) / totals[set]);
    })
    .reverse();
  return sets.map((set) => (set ? found.pop()! : NaN));
}
