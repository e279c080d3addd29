import { choleskyInverse, orderedCholesky } from '../../../numerics/cholesky';
import { fromRows, matrix, type Matrix, submatrix } from '../../../numerics/matrix';
import { type Columns, multiplyVector, rowGram } from '../../../numerics/products';
import { dot, norm, range, tabulate } from '../../../numerics/vector';

export type Criterion = 'aicc' | 'aic' | 'bic';

/** The intercept and the variance count as parameters. */
function complexity(criterion: Criterion, size: number, periods: number): number {
  const k = size + 2;
  if (criterion === 'bic') return k * Math.log(periods);
  return 2 * k + (criterion === 'aicc' ? (2 * k * (k + 1)) / (periods - k - 1) : 0);
}

export const criterionValue = (criterion: Criterion, rss: number, size: number, periods: number): number =>
  periods * Math.log(rss / periods) + complexity(criterion, size, periods);

// Shares of a sum of squares that are rounding error.
const COLLINEAR = 1e-11;
export const PERFECT = 1e-13;

/** Eliminates `pivot` from the rows and columns `kept` (ascending) of the symmetric `from`, into `to`. */
function sweep(
  from: Float64Array,
  to: Float64Array,
  stride: number,
  pivot: number,
  kept: Int32Array,
  count: number,
): void {
  const at = pivot * stride;
  const inverse = 1 / from[at + pivot];
  for (let a = 0; a < count; a++) {
    const i = kept[a];
    const factor = from[at + i] * inverse;
    for (let b = 0; b <= a; b++) {
      const j = kept[b];
      to[j * stride + i] = to[i * stride + j] = from[i * stride + j] - factor * from[at + j];
    }
  }
}

/**
 * Branch and bound over subsets, after Furnival and Wilson (1974). A node has donors that are in, and donors still
 * open. `partial` holds the cross-products of the open donors and the outcome given those in, which prices adding
 * one. `inverse` holds the inverse Gram block of the open donors with their coefficients when all are in (and minus
 * the residual sum of squares in the corner), which prices dropping one and bounds every subset below.
 */
class Search {
  readonly least: Float64Array;
  readonly subsets: number[][] = [];
  private readonly stride: number;
  private readonly included: number[] = [];
  private readonly swept: Float64Array[];
  private readonly lists: Int32Array[];
  private readonly costs: Float64Array;
  /** Criteria compare as the residual sum of squares times this factor of the size. */
  private readonly handicap: Float64Array;
  private bestScore = Infinity;
  private nodes = 0;
  private done = 0;

  constructor(
    private readonly count: number,
    periods: number,
    private readonly settings: SubsetSettings,
  ) {
    this.stride = count + 1;
    this.least = new Float64Array(settings.most + 1).fill(Infinity);
    this.handicap = tabulate(settings.most + 1, (size) =>
      Math.exp(complexity(settings.criterion, size, periods) / periods),
    );
    this.swept = range(count + 1).map(() => new Float64Array(this.stride ** 2));
    this.lists = range(count + 2).map(() => new Int32Array(this.stride));
    this.costs = new Float64Array(count);
  }

  private improves(size: number, rss: number): boolean {
    if (size < 1 || size > this.settings.most) return false;
    const floored = Math.max(rss, PERFECT);
    return (
      floored < this.least[size] * (1 - 1e-12) &&
      (this.settings.everySize || floored * this.handicap[size] <= this.bestScore)
    );
  }

  private record(rss: number, extra: Iterable<number>): void {
    const subset = [...this.included, ...extra];
    this.subsets[subset.length] = subset.sort((a, b) => a - b);
    this.least[subset.length] = Math.max(rss, PERFECT);
    this.bestScore = Math.min(this.bestScore, this.least[subset.length] * this.handicap[subset.length]);
  }

  private tryAddingOne(open: Int32Array, size: number, partial: Float64Array): void {
    const last = this.count * this.stride;
    for (let k = 0; k < size; k++) {
      const j = open[k];
      const rss = partial[last + this.count] - partial[last + j] ** 2 / partial[j * this.stride + j];
      if (this.improves(this.included.length + 1, rss)) this.record(rss, [j]);
    }
  }

  /** `open` holds `size` donors and then the outcome. `share` is this node's part of the whole tree. */
  private visit(depth: number, size: number, partial: Float64Array, inverse: Float64Array, share: number): void {
    const { costs, stride, count } = this;
    const open = this.lists[depth];
    const fixed = this.included.length;
    const full = -inverse[count * stride + count];
    if (++this.nodes % 50_000 === 0) this.settings.onProgress?.(this.done);
    this.tryAddingOne(open, size, partial);
    if (this.improves(fixed + size, full)) this.record(full, open.subarray(0, size));
    let strongest = 0;
    let weakest = 0;
    for (let k = 0; k < size; k++) {
      const cost = inverse[count * stride + open[k]] ** 2 / inverse[open[k] * (stride + 1)];
      let place = k;
      for (; place > 0 && costs[place - 1] > cost; place--) costs[place] = costs[place - 1];
      costs[place] = cost;
      if (place === k) strongest = k;
      if (place === 0) weakest = k;
    }
    if (size > 2 && this.improves(fixed + size - 1, full + costs[0])) {
      this.record(
        full + costs[0],
        open.subarray(0, size).filter((_, k) => k !== weakest),
      );
    }
    // Dropping m donors costs at least the m-th smallest cost of dropping one.
    let promising = false;
    for (let m = 2; m <= size - 2 && !promising; m++) promising = this.improves(fixed + size - m, full + costs[m - 1]);
    if (!promising) return void (this.done += share);
    const donor = open[strongest];
    const rest = this.lists[depth + 1];
    for (let k = 0; k < size; k++) rest[k] = open[k < strongest ? k : k + 1];
    sweep(partial, this.swept[depth], stride, donor, rest, size);
    this.included.push(donor);
    this.visit(depth + 1, size - 1, this.swept[depth], inverse, share / 2);
    this.included.pop();
    sweep(inverse, this.swept[depth], stride, donor, rest, size);
    this.visit(depth + 1, size - 1, partial, this.swept[depth], share / 2);
  }

  /** While the open donors are collinear there is no inverse, so it branches on one that the others explain. */
  explore(candidates: readonly number[], partial: Matrix, share = 1): void {
    const { count, stride } = this;
    const open = candidates.filter((j) => partial.data[j * (stride + 1)] > COLLINEAR);
    if (open.length === 0 || this.included.length >= this.settings.most) return void (this.done += share);
    const factor = orderedCholesky(
      submatrix(partial, open, open),
      COLLINEAR,
      open.map(() => 1),
    );
    const kept = factor.kept.map((k) => open[k]);
    const block = choleskyInverse(factor);
    const products = submatrix(partial, [count], kept).data;
    const coefficients = multiplyVector(block, products);
    const full = partial.data[stride * stride - 1] - dot(coefficients, products);
    if (factor.dropped.length === 0) {
      const inverse = new Float64Array(stride * stride);
      open.forEach((i, a) => {
        open.forEach((j, b) => (inverse[i * stride + j] = block.data[a * open.length + b]));
        inverse[i * stride + count] = inverse[count * stride + i] = coefficients[a];
      });
      inverse[stride * stride - 1] = -full;
      this.lists[0].set([...open, count]);
      return this.visit(0, open.length, partial.data, inverse, share);
    }
    this.tryAddingOne(Int32Array.from(open), open.length, partial.data);
    if (!open.some((_, k) => k > 0 && this.improves(this.included.length + k + 1, full)))
      return void (this.done += share);
    const donor = open[factor.dropped.at(-1)!];
    const rest = open.filter((j) => j !== donor);
    this.explore(rest, partial, share / 2);
    const given = matrix(stride, stride);
    sweep(partial.data, given.data, stride, donor, Int32Array.of(...rest, count), rest.length + 1);
    this.included.push(donor);
    this.explore(rest, given, share / 2);
    this.included.pop();
  }

  /** The size with the least criterion; the smallest on ties. */
  winner(): number {
    return this.least.findIndex((rss, size) => rss * this.handicap[size] <= this.bestScore);
  }
}

export interface SubsetSettings {
  readonly criterion: Criterion;
  readonly most: number;
  /** Find the best subset of every size, where otherwise only the winner is sure to be best. */
  readonly everySize: boolean;
  readonly onProgress?: (fraction: number) => void;
}

/** The exact best subset of centred, non-constant `donors` for a centred outcome; and of each size, if asked. */
export function bestSubsets(
  donors: Columns,
  outcome: Float64Array,
  settings: SubsetSettings,
): { best: number[]; bySize: number[][] } {
  const unitLength = (values: Float64Array): Float64Array => {
    const length = norm(values);
    return values.map((value) => value / length);
  };
  const search = new Search(donors.length, outcome.length, {
    ...settings,
    most: Math.min(settings.most, donors.length),
  });
  search.explore(range(donors.length), rowGram(fromRows([...donors, outcome].map(unitLength))));
  const best = search.subsets[search.winner()];
  return { best, bySize: settings.everySize ? search.subsets.filter(Boolean) : [best] };
}
