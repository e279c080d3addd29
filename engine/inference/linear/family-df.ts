import { add, fromRows, type Matrix, matrix, rowOf, scaleColumns, toRows, transpose } from '../../numerics/matrix';
import { crossProduct, crossVector, multiply, multiplyTransposed, multiplyVector } from '../../numerics/products';
import { addScaledInPlace, dot, range, sum, tabulate } from '../../numerics/vector';
import type { Family } from './families';

// The sums behind Satterthwaite's degrees of freedom, a family at a time and in its own few coordinates.

/** Contrasts s >= t of one set, as rows of all the sets stacked. */
interface Pair {
  readonly set: number;
  readonly s: number;
  readonly t: number;
}

function pairsOf(sets: readonly Matrix[]): Pair[] {
  let end = 0;
  return sets.flatMap(({ rows }, set) => {
    const first = (end += rows) - rows;
    return range(rows).flatMap((s) => range(s + 1).map((t) => ({ set, s: first + s, t: first + t })));
  });
}

/** For each pair, the row whose product with the lower triangle of a symmetric form is that form's value at the pair. */
function pairProducts({ cols, data }: Matrix, pairs: readonly Pair[]): Matrix {
  const products = matrix(pairs.length, (cols * (cols + 1)) / 2);
  let cell = 0;
  for (const { s, t } of pairs) {
    for (let i = 0; i < cols; i++) {
      const [a, b] = [data[s * cols + i], data[t * cols + i]];
      for (let j = 0; j < i; j++) products.data[cell++] = a * data[t * cols + j] + b * data[s * cols + j];
      products.data[cell++] = a * b;
    }
  }
  return products;
}

/** The expectation of each set's CR2 variance. */
export function expectedByFamily(families: readonly Family[], sets: readonly Matrix[]): Matrix[] {
  if (sets.length === 0) return [];
  const [directions, pairs] = [fromRows(sets.flatMap(toRows)), pairsOf(sets)];
  const totals = new Float64Array(pairs.length);
  for (const { localize, chunks } of families) {
    const products = pairProducts(localize(directions), pairs);
    for (const chunk of chunks) {
      const { whole, counts } = chunk();
      addScaledInPlace(totals, 1, multiplyVector(products, crossVector(whole, counts)));
    }
  }
  let place = 0;
  return sets.map(({ rows }) => {
    const expected = matrix(rows, rows);
    for (let s = 0; s < rows; s++)
      for (let t = 0; t <= s; t++) expected.data[s * rows + t] = expected.data[t * rows + s] = totals[place++];
    return expected;
  });
}

/** Adds to each set's total `sign` times the sum over patterns of tr(B B) + tr(B)^2. `values` is pairs by patterns. */
function addBlockTerms(
  totals: Float64Array,
  sign: number,
  values: Matrix,
  pairs: readonly Pair[],
  counts: Float64Array,
): void {
  const traces = new Float64Array(counts.length);
  const squares = (row: Float64Array): number => {
    let total = 0;
    for (let g = 0; g < row.length; g++) total += counts[g] * row[g] * row[g];
    return total;
  };
  pairs.forEach(({ set, s, t }, place) => {
    totals[set] += sign * (s === t ? 1 : 2) * squares(rowOf(values, place));
    if (s === t) addScaledInPlace(traces, 1, rowOf(values, place));
    if (pairs[place + 1]?.set === set) return;
    totals[set] += sign * squares(traces);
    traces.fill(0);
  });
}

/** For each set, the first contrast's expected variance, and the sum of tr(B B) + tr(B)^2 over all pairs of clusters. */
export function sumsByFamily(
  families: readonly Family[],
  signs: Float64Array,
  sets: readonly Matrix[],
): { means: Float64Array; totals: Float64Array } {
  const [directions, pairs] = [fromRows(sets.flatMap(toRows)), pairsOf(sets)];
  const firstPairs = range(sets.length).map((set) => pairs.findIndex((pair) => pair.set === set));
  const [means, totals] = [new Float64Array(sets.length), new Float64Array(sets.length)];
  const moments = families.map(({ localize, chunks, map: { rows: width } }) => {
    const local = localize(directions);
    const products = pairProducts(local, pairs);
    const own = pairs.map(() => matrix(width, width));
    for (const chunk of chunks) {
      const { counts, loadings, whole, lowRank } = chunk();
      const values = multiplyTransposed(products, whole);
      addBlockTerms(totals, 1, values, pairs, counts);
      addBlockTerms(totals, -1, multiplyTransposed(products, lowRank), pairs, counts);
      addScaledInPlace(
        means,
        1,
        tabulate(sets.length, (set) => dot(counts, rowOf(values, firstPairs[set]))),
      );
      const all = multiply(local, loadings);
      const k = range(all.rows).map((row) => matrix(counts.length, width, rowOf(all, row)));
      pairs.forEach(({ s, t }, place) => addScaledInPlace(own[place].data, 1, crossProduct(k[s], k[t]).data));
    }
    return own.map((moment) => add(moment, transpose(moment)));
  });
  // With S the symmetrised moments of a pair, two families add half of <S, G S G'>, where G links their loadings.
  families.forEach(({ map }, a) => {
    for (let b = 0; b <= a; b++) {
      const link = multiplyTransposed(scaleColumns(map, signs), families[b].map);
      pairs.forEach(({ set, s, t }, place) => {
        const product = dot(multiply(moments[a][place], link).data, multiply(link, moments[b][place]).data);
        totals[set] += (a === b ? 0.5 : 1) * (s === t ? 1 : 2) * product;
      });
    }
  });
  return { means, totals };
}

/** The multiplications that `sumsByFamily` takes, and the numbers it holds, for each pair of contrasts. */
export function familyCosts(families: readonly Family[], patterns: number): { operations: number; held: number } {
  const widths = families.map(({ map }) => map.rows);
  const widest = Math.max(...widths);
  return {
    operations: patterns * widest ** 2 + sum(widths) ** 2 * widest,
    held: sum(widths.map((width) => width * width)),
  };
}
