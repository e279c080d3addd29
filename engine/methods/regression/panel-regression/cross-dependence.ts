import { InputError } from '../../../contract/errors';
import { type Matrix, matrix, rowOf } from '../../../numerics/matrix';
import { multiplyTransposed } from '../../../numerics/products';
import { dot, range, sum, tabulate } from '../../../numerics/vector';
import type { Grouping } from '../../../panel/absorb';
import { groupRows } from '../../../panel/factor';

// Pesaran's CD statistic needs each pair of units' correlation over the periods that both have.

/** The test runs unasked, so it is left out past about half a minute's arithmetic. */
const MOST_OPERATIONS = 1e10;
const BLOCK = 256;

export interface PairSums {
  pairs: number;
  correlations: number;
  /** Each correlation times the root of its number of periods. */
  weighted: number;
}

/** Units in order of their pattern of periods, and patterns in order of how many periods they lack. */
interface Patterns {
  /** Units by periods; zero where there is no row. */
  readonly values: Matrix;
  /** The units of pattern p run from `starts[p]` to `starts[p + 1]`. */
  readonly starts: Int32Array;
  /** Patterns by periods: 1 where there is a row. */
  readonly seen: readonly Uint8Array[];
  /** Each unit's variation at or below this is rounding. */
  readonly floors: Float64Array;
}

function findPatterns(unit: Grouping, period: Grouping, residuals: Float64Array): Patterns {
  const width = period.count;
  const seen = new Uint8Array(unit.count * width);
  for (let row = 0; row < residuals.length; row++) seen[unit.codes[row] * width + period.codes[row]] = 1;
  const known = new Map<string, { seen: Uint8Array; size: number; place: number }>();
  const ofUnit = range(unit.count).map((code) => {
    const own = seen.subarray(code * width, (code + 1) * width);
    const key = own.join('');
    if (!known.has(key)) known.set(key, { seen: own, size: own.reduce((total, flag) => total + flag, 0), place: 0 });
    return known.get(key)!;
  });
  const patterns = [...known.values()].sort((a, b) => b.size - a.size);
  patterns.forEach((pattern, place) => (pattern.place = place));
  const { starts, rows: order } = groupRows(
    ofUnit.map(({ place }) => place),
    patterns.length,
  );
  const rank = new Int32Array(unit.count);
  order.forEach((code, place) => (rank[code] = place));
  const values = matrix(unit.count, width);
  const floors = new Float64Array(unit.count);
  let squares = 0;
  for (let row = 0; row < residuals.length; row++) {
    values.data[rank[unit.codes[row]] * width + period.codes[row]] = residuals[row];
    floors[rank[unit.codes[row]]] += residuals[row] ** 2;
    squares += residuals[row] ** 2;
  }
  return {
    values,
    starts,
    seen: patterns.map((pattern) => pattern.seen),
    floors: floors.map((own) => 1e-13 * own + (1e-22 * squares) / unit.count),
  };
}

/** Adds up one pattern's units, each centred and scaled to length one on the `common` periods. Returns how many vary. */
function standardizedSum(
  { values, starts, floors }: Patterns,
  pattern: number,
  common: readonly number[],
  total: Float64Array,
): number {
  const { data, cols } = values;
  let count = 0;
  total.fill(0);
  for (let i = starts[pattern]; i < starts[pattern + 1]; i++) {
    let [centre, squares] = [0, 0];
    for (let k = 0; k < common.length; k++) centre += data[i * cols + common[k]];
    centre /= common.length;
    for (let k = 0; k < common.length; k++) squares += (data[i * cols + common[k]] - centre) ** 2;
    if (squares <= floors[i]) continue;
    const scale = 1 / Math.sqrt(squares);
    for (let k = 0; k < common.length; k++) total[k] += (data[i * cols + common[k]] - centre) * scale;
    count++;
  }
  return count;
}

/** The correlations between two patterns' units add up to the product of their standardised sums. */
function sumByPatterns(patterns: Patterns): PairSums {
  const { seen, values } = patterns;
  const sums = { pairs: 0, correlations: 0, weighted: 0 };
  const [first, second] = [new Float64Array(values.cols), new Float64Array(values.cols)];
  const periods = range(values.cols);
  for (let a = 0; a < seen.length; a++) {
    for (let b = 0; b <= a; b++) {
      const common = periods.filter((t) => seen[a][t] && seen[b][t]);
      if (common.length < 2) continue;
      const [inFirst, inSecond] = [
        standardizedSum(patterns, a, common, first),
        standardizedSum(patterns, b, common, second),
      ];
      const product = dot(first, second);
      const correlations = a === b ? (product - inFirst) / 2 : product;
      sums.pairs += a === b ? (inFirst * (inFirst - 1)) / 2 : inFirst * inSecond;
      sums.correlations += correlations;
      sums.weighted += Math.sqrt(common.length) * correlations;
    }
  }
  return sums;
}

/** Pair by pair. A unit's sums over the common periods are its totals less the few periods that the other lacks. */
function sumByPairs({ values, starts, seen, floors }: Patterns): PairSums {
  const { rows: units, cols: width, data } = values;
  const present = new Uint8Array(units * width);
  const [gapStarts, gapList] = [new Int32Array(units + 1), [] as number[]];
  const [totals, squares] = [new Float64Array(units), new Float64Array(units)];
  seen.forEach((own, pattern) => {
    const lacking = range(width).filter((t) => !own[t]);
    for (let i = starts[pattern]; i < starts[pattern + 1]; i++) {
      present.set(own, i * width);
      gapStarts[i + 1] = gapList.push(...lacking);
      totals[i] = sum(rowOf(values, i));
      squares[i] = dot(rowOf(values, i), rowOf(values, i));
    }
  });
  const gaps = Int32Array.from(gapList);
  const roots = tabulate(width + 1, Math.sqrt);
  const sums = { pairs: 0, correlations: 0, weighted: 0 };

  function addUnit(i: number, from: number, to: number, products: Float64Array): void {
    const [own, firstGap, lastGap] = [i * width, gapStarts[i], gapStarts[i + 1]];
    let [pairs, correlations, weighted] = [0, 0, 0];
    for (let j = from; j < to; j++) {
      let [common, sumI, squaresI, sumJ, squaresJ] = [
        width - lastGap + firstGap,
        totals[i],
        squares[i],
        totals[j],
        squares[j],
      ];
      for (let k = gapStarts[j]; k < gapStarts[j + 1]; k++) {
        const value = data[own + gaps[k]];
        common -= present[own + gaps[k]];
        sumI -= value;
        squaresI -= value * value;
      }
      for (let k = firstGap; k < lastGap; k++) {
        const value = data[j * width + gaps[k]];
        sumJ -= value;
        squaresJ -= value * value;
      }
      const spreadI = common * squaresI - sumI * sumI;
      const spreadJ = common * squaresJ - sumJ * sumJ;
      if (common < 2 || spreadI <= common * floors[i] || spreadJ <= common * floors[j]) continue;
      const correlation = (common * products[j - from] - sumI * sumJ) / Math.sqrt(spreadI * spreadJ);
      pairs++;
      correlations += correlation;
      weighted += roots[common] * correlation;
    }
    sums.pairs += pairs;
    sums.correlations += correlations;
    sums.weighted += weighted;
  }

  const block = (from: number): Matrix =>
    matrix(Math.min(BLOCK, units - from), width, data.subarray(from * width, (from + BLOCK) * width));
  for (let first = 0; first < units; first += BLOCK) {
    for (let from = 0; from <= first; from += BLOCK) {
      const products = multiplyTransposed(block(first), block(from));
      for (let i = 0; i < products.rows; i++)
        addUnit(first + i, from, Math.min(first + i, from + BLOCK), rowOf(products, i));
    }
  }
  return sums;
}

/** Sums over the pairs of units that vary over at least two common periods. No units-by-units matrix is held. */
export function pairCorrelations(unit: Grouping, period: Grouping, residuals: Float64Array): PairSums {
  const tooMany = new InputError(
    'there are too many units, with too many patterns of missing periods, to compare all pairs',
  );
  if (unit.count * period.count > 1e8) throw tooMany;
  const patterns = findPatterns(unit, period, residuals);
  const count = patterns.seen.length;
  const byPatterns = (3 * unit.count + 5 * count) * count * period.count;
  const byPairs = (unit.count ** 2 / 2) * (10 + period.count / 4 + 4 * (period.count - residuals.length / unit.count));
  if (Math.min(byPatterns, byPairs) > MOST_OPERATIONS) throw tooMany;
  return byPatterns < byPairs ? sumByPatterns(patterns) : sumByPairs(patterns);
}
