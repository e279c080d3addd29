import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { type Address, type Heap, withKernels } from '../../../numerics/kernels/runtime';
import { entry, type Matrix, tabulateMatrix } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { difference, dot, groupCounts, sum } from '../../../numerics/vector';

/** Every variable is units × periods. */
export interface Model {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  /** sd(y) / sd(x): the natural size of each slope. */
  readonly scales: Float64Array;
}

export interface Start {
  readonly labels: Int32Array;
  /** The factors fitted in each group. */
  readonly ranks: readonly number[];
  readonly slopes: Float64Array;
}

export interface Descent extends Start {
  readonly ssr: number;
  readonly converged: boolean;
}

export interface Stop {
  /** For the change in each slope. */
  readonly tolerances: Float64Array;
  readonly maxIterations: number;
}

interface Point {
  readonly slopes: Float64Array;
  readonly ssr: number;
  readonly normal: Matrix;
  readonly gradient: Float64Array;
}

const MOST_CUTS = 12;
/** While slopes move by more than this share of their size, factors come from subspace iteration. */
const ROUGH = 1e-2;

export const searchStop = ({ scales }: Model): Stop => ({
  tolerances: scales.map((size) => 1e-5 * size),
  maxIterations: 300,
});

/** Small slopes are held to a tighter bound, and large ones to what rounding allows. */
export const finalStop = ({ scales }: Model, tol: number, maxIterations: number): Stop => ({
  tolerances: scales.map((size) => Math.max(tol * Math.min(1, size), 1e-12 * size)),
  maxIterations,
});

/** A group with no more units than factors would be fitted exactly. */
export const isViable = (labels: Int32Array, ranks: readonly number[]): boolean =>
  groupCounts(labels, ranks.length).every((size, group) => size > ranks[group]);

/** The model and a partition, held in the kernels' memory. */
class Blocks {
  private readonly at: Record<'y' | 'x' | 's' | 'labels' | 'ranks' | 'bases' | 'slopes' | 'sums', Address>;

  constructor(
    private readonly heap: Heap,
    private readonly model: Model,
    private readonly start: Start,
  ) {
    const { y, x } = model;
    const cells = y.data.length;
    this.at = {
      y: heap.put(y.data),
      x: heap.reserve(x.length * cells + 1),
      s: heap.reserve(cells),
      labels: heap.putIntegers(start.labels),
      ranks: heap.putIntegers(start.ranks),
      bases: heap.zeros(sum(start.ranks) * y.cols),
      slopes: heap.reserve(x.length + 1),
      sums: heap.reserve((x.length + 1) ** 2),
    };
    x.forEach(({ data }, l) => heap.write(this.at.x + 8 * l * cells, data));
  }

  get labels(): Int32Array {
    return this.heap.integers(this.at.labels, this.model.y.rows);
  }

  fit(slopes: Float64Array, exact: boolean): Point {
    const { heap, at } = this;
    const { rows, cols } = this.model.y;
    const p = slopes.length;
    heap.write(at.slopes, slopes);
    heap.view(at.sums, p * p + p).fill(0);
    heap.kernels.netOfSlopes(at.s, at.y, at.x, p, rows * cols, at.slopes);
    let [ssr, basis] = [0, at.bases];
    const gradient = at.sums + 8 * p * p;
    this.start.ranks.forEach((rank, j) => {
      ssr += heap.kernels.fitSubspace(at.s, at.x, p, rows, cols, at.labels, j, basis, rank, exact, at.sums, gradient);
      basis += 8 * rank * cols;
    });
    const lower = heap.view(at.sums, p * p);
    const normal = tabulateMatrix(p, p, (l, m) => lower[Math.max(l, m) * p + Math.min(l, m)]);
    return { slopes, ssr, normal, gradient: heap.read(gradient, p) };
  }

  /** Whether any unit moved. */
  reassign(): boolean {
    const { s, labels, bases, ranks } = this.at;
    const { rows, cols } = this.model.y;
    return this.heap.kernels.joinNearestSubspace(labels, s, rows, cols, bases, ranks, this.start.ranks.length) > 0;
  }
}

/** W, mended by a BFGS update for the curvature that the last step met: W alone is slow when factors are left out. */
function curvature({ slopes, normal, gradient }: Point, last: Point | undefined): Matrix {
  if (!last) return normal;
  const move = difference(slopes, last.slopes);
  const met = gradient.map((value, l) => last.gradient[l] - value);
  const expected = multiplyVector(normal, move);
  const [real, assumed] = [dot(move, met), dot(move, expected)];
  if (!(real > 0.02 * assumed && real < 50 * assumed)) return normal;
  const update = (l: number, m: number): number => (met[l] * met[m]) / real - (expected[l] * expected[m]) / assumed;
  return tabulateMatrix(normal.rows, normal.cols, (l, m) => entry(normal, l, m) + update(l, m));
}

/** A Gauss-Newton step in the slopes, shortened while it raises the sum of squares. */
function stepSlopes(blocks: Blocks, point: Point, last: Point | undefined, exact: boolean, total: number): Point {
  const factor = orderedCholesky(curvature(point, last));
  const solved = choleskySolve(
    factor,
    Array.from(factor.kept, (l) => point.gradient[l]),
  );
  const step = new Float64Array(point.slopes.length);
  factor.kept.forEach((l, place) => (step[l] = solved[place]));
  const slack = 1e-13 * Math.sqrt(point.ssr * total) + 1e-13 * point.ssr;
  for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
    const slopes = point.slopes.map((slope, l) => slope + step[l] / 4 ** cuts);
    const trial = blocks.fit(slopes, exact);
    if (trial.ssr <= point.ssr + slack) return trial;
  }
  return blocks.fit(point.slopes, true);
}

/**
 * Lowers the sum of squares (3.1) from `start`, over slopes and factors and, if units `move`, over the partition.
 * Undefined when a group shrinks to its rank.
 */
export function descend(model: Model, start: Start, move: boolean, stop: Stop): Descent | undefined {
  if (!isViable(start.labels, start.ranks)) return undefined;
  return withKernels((_, heap) => {
    const blocks = new Blocks(heap, model, start);
    const total = dot(model.y.data, model.y.data);
    let point = blocks.fit(start.slopes, true);
    let last: Point | undefined;
    let [exact, converged] = [model.x.length === 0 && !move, false];
    for (let iteration = 0; iteration < stop.maxIterations && !converged; iteration++) {
      const moved = move && blocks.reassign();
      if (moved) {
        if (!isViable(blocks.labels, start.ranks)) return undefined;
        [point, last] = [blocks.fit(point.slopes, exact), undefined];
      }
      const before = point;
      if (model.x.length) point = stepSlopes(blocks, before, last, exact, total);
      const within = (bounds: Float64Array, share: number): boolean =>
        !moved && bounds.every((bound, l) => Math.abs(point.slopes[l] - before.slopes[l]) <= share * bound);
      last = exact ? before : undefined;
      if (exact) converged = within(stop.tolerances, 1);
      else if (within(model.scales, ROUGH)) [point, exact] = [blocks.fit(point.slopes, true), true];
    }
    if (!exact) point = blocks.fit(point.slopes, true);
    return { labels: blocks.labels.slice(), ranks: start.ranks, slopes: point.slopes, ssr: point.ssr, converged };
  });
}

/** Clusters the rows of `points` round subspaces of the given dimensions. */
export function clusterPoints(points: Matrix, labels: Int32Array, ranks: readonly number[]): Descent | undefined {
  const model = { y: points, x: [], scales: new Float64Array(0) };
  return descend(model, { labels, ranks, slopes: model.scales }, true, searchStop(model));
}
