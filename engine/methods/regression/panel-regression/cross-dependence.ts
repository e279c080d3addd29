import { InputError } from '../../../contract/errors';
import { withKernels } from '../../../numerics/kernels/runtime';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { dot, mean, range, tabulate } from '../../../numerics/vector';
import type { Grouping } from '../../../panel/absorb';
import { canListPatterns, periodPatterns } from './patterns';

// Pesaran's CD statistic needs each pair of units' correlation over the periods that both have.

/** The test runs unasked, so it is left out past about half a minute's arithmetic. */
const MOST_OPERATIONS = 3e10;
const BLOCK = 32;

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
  const patterns = periodPatterns(unit, period).sort((a, b) => b.periods - a.periods);
  const [starts, rank] = [new Int32Array(patterns.length + 1), new Int32Array(unit.count)];
  patterns.forEach(({ units }, place) => {
    for (let i = 0; i < units.length; i++) rank[units[i]] = starts[place] + i;
    starts[place + 1] = starts[place] + units.length;
  });
  const values = matrix(unit.count, period.count);
  const squares = new Float64Array(unit.count);
  for (let row = 0; row < residuals.length; row++) {
    const place = rank[unit.codes[row]];
    values.data[place * period.count + period.codes[row]] = residuals[row];
    squares[place] += residuals[row] * residuals[row];
  }
  const typical = mean(squares);
  return {
    values,
    starts,
    seen: patterns.map(({ seen }) => seen),
    floors: squares.map((own) => 1e-13 * own + 1e-22 * typical),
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

/** Pair by pair, in a kernel. Units with equally many gaps are neighbours, so its short loops are predictable. */
function sumByPairs({ values, starts, seen, floors }: Patterns): PairSums {
  const { rows: units, cols: width, data } = values;
  const [present, gapStarts, gaps] = [new Int32Array(units * width), new Int32Array(units + 1), [] as number[]];
  const [moments, totals] = [new Float64Array(2 * data.length), new Float64Array(2 * units)];
  seen.forEach((own, pattern) => {
    for (let i = starts[pattern]; i < starts[pattern + 1]; i++) {
      for (let t = 0, cell = i * width; t < width; t++, cell++) {
        present[cell] = own[t];
        if (!own[t]) gaps.push(t);
        totals[2 * i] += moments[2 * cell] = data[cell];
        totals[2 * i + 1] += moments[2 * cell + 1] = data[cell] * data[cell];
      }
      gapStarts[i + 1] = gaps.length;
    }
  });
  return withKernels((kernels, heap) => {
    const [sums, series, products, roots] = [
      heap.zeros(3),
      heap.put(data),
      heap.reserve(BLOCK * units),
      heap.put(tabulate(width + 1, Math.sqrt)),
    ];
    const inputs = [
      heap.put(moments),
      heap.putIntegers(present),
      heap.put(totals),
      heap.put(floors),
      heap.putIntegers(gapStarts),
      heap.putIntegers(gaps),
    ] as const;
    for (let first = 0; first < units; first += BLOCK) {
      const end = Math.min(units, first + BLOCK);
      kernels.clear(products, (end - first) * end);
      kernels.addRowProducts(products, end - first, end, width, series + 8 * first * width, series, false);
      for (let i = first; i < end; i++)
        kernels.addPairCorrelations(sums, i, width, products + 8 * (i - first) * end, ...inputs, roots);
    }
    const [pairs, correlations, weighted] = heap.read(sums, 3);
    return { pairs, correlations, weighted };
  });
}

/** Sums over the pairs of units that vary over at least two common periods. No units-by-units matrix is held. */
export function pairCorrelations(unit: Grouping, period: Grouping, residuals: Float64Array): PairSums {
  const tooMany = new InputError(
    'there are too many units, with too many patterns of missing periods, to compare all pairs',
  );
  if (!canListPatterns(unit, period)) throw tooMany;
  const patterns = findPatterns(unit, period, residuals);
  const count = patterns.seen.length;
  const byPatterns = (8 * unit.count + 15 * count) * count * period.count;
  const byPairs = (unit.count ** 2 / 2) * (10 + period.count / 4 + 2 * (period.count - residuals.length / unit.count));
  if (Math.min(byPatterns, byPairs) > MOST_OPERATIONS) throw tooMany;
  return byPatterns < byPairs ? sumByPatterns(patterns) : sumByPairs(patterns);
}
