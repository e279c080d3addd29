import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import { type Address, type Heap, withKernels } from '../../../numerics/kernels/runtime';
import { add, identity, type Matrix, matrix, scaleColumns, scaleRows, transpose } from '../../../numerics/matrix';
import { gram, multiplyVector, rowGram } from '../../../numerics/products';
import { recompose, type Svd } from '../../../numerics/svd';
import { addScaledInPlace, norm, product } from '../../../numerics/vector';
import {
  chargesOf,
  evaluate,
  fittedValues,
  type Iterate,
  lowerBounds,
  onGrid,
  type Problem,
  type Setting,
  type Solution,
} from './problem';

// Douglas-Rachford splitting of Xθ + Π + V = Y: the three proximal maps, then the projection on that constraint.

const RELAXATION = 1.75;
const CHECK_EVERY = 25;
const SPARE_VECTORS = 4;

/** A long covariate takes a long proximal step, which suits one in use and holds back one that is not. */
const [LONG, SHORT] = [20, 3];
/** Past this order the projection costs too much to refactorise as the covariates in use change. */
const MOST_REFACTORED = 200;

interface Projection {
  readonly lengths: Float64Array;
  readonly x: Matrix;
  /** The inverse of 2I + X'X or, with more covariates than rows, of 2I + XX'. */
  readonly inverse: Matrix;
}

/** The projection that suits some coefficients. The last one is kept. */
function projections({ x: unscaled, weights }: Problem): (theta: Float64Array) => Projection {
  const adapts = Math.min(unscaled.rows, unscaled.cols) <= MOST_REFACTORED;
  let last: Projection | undefined;
  return (theta) => {
    const lengths = weights.map((weight, j) => (weight === 0 || (adapts && theta[j] !== 0) ? LONG : SHORT));
    if (last?.lengths.every((length, j) => length === lengths[j])) return last;
    const x = scaleRows(unscaled, lengths);
    if (x.rows === 0) return { lengths, x, inverse: matrix(0, 0) };
    const products = x.rows > x.cols ? gram(x) : rowGram(x);
    return (last = { lengths, x, inverse: choleskyInverse(cholesky(add(products, identity(products.rows), 2))!) });
  };
}

/** The low-rank block. It follows a few more singular vectors than survive, by one power step an iteration. */
class LatentBlock {
  readonly z: Address;
  readonly value: Address;
  private readonly left: Address;
  private readonly right: Address;
  private readonly values: Address;
  private readonly most: number;
  private width = 0;
  private rank = 0;
  private threshold = 0;

  constructor(
    private readonly heap: Heap,
    private readonly problem: Problem,
    start: Matrix,
    guide: Svd,
  ) {
    const { units, periods } = problem;
    this.most = Math.min(units, periods);
    [this.z, this.value] = [heap.put(start.data), heap.zeros(units * periods)];
    [this.left, this.right, this.values] = [units, periods, 1].map((length) => heap.zeros(length * this.most));
    heap.write(this.left, transpose(guide.u).data);
    this.rank = guide.values.length;
  }

  shrink(threshold: number): void {
    const { heap, z, left, right, values, value } = this;
    const { units, periods } = this.problem;
    const wanted = Math.min(this.most, 4 * Math.ceil((this.rank + SPARE_VECTORS) / 4));
    if (wanted > this.width || wanted < this.width - 4) this.width = wanted;
    this.threshold = threshold;
    this.rank = heap.kernels.shrinkInSubspace(z, units, periods, threshold, this.width, left, right, values, value);
    if (this.rank < 0) throw new Error('The singular values of the latent part could not be computed.');
  }

  read(): Svd {
    const { heap, rank } = this;
    const { units, periods } = this.problem;
    const values = heap.read(this.values, rank);
    const vectors = (address: Address, length: number): Matrix =>
      transpose(matrix(rank, length, heap.view(address, rank * length)));
    return {
      u: scaleColumns(
        vectors(this.left, units),
        values.map((value) => 1 / value),
      ),
      values: values.map((value) => value - this.threshold),
      v: vectors(this.right, periods),
    };
  }
}

/** The iteration, held in the kernels' memory. Each block's z is its value plus the step times its dual. */
class Splitting {
  private readonly latent: LatentBlock;
  private readonly at: Record<'cells' | 'y' | 'x' | 'inverse' | 'z' | 'pulls' | 'misses' | 'work' | 'slopes', Address>;
  private readonly charges: Float64Array;
  private readonly theta: Float64Array;
  private readonly zTheta: Float64Array;

  constructor(
    private readonly heap: Heap,
    private readonly problem: Problem,
    private readonly projection: Projection,
    private readonly setting: Setting,
    start: Iterate,
    private readonly step: number,
  ) {
    const { y, cells } = problem;
    const { x, lengths, inverse } = projection;
    this.charges = chargesOf(problem, setting.nu1).map((charge, j) => charge * lengths[j]);
    this.theta = start.theta.map((value, j) => value / lengths[j]);
    this.zTheta = this.theta.slice();
    if (x.rows) addScaledInPlace(this.zTheta, step, multiplyVector(x, start.scores));
    const z = y.slice();
    addScaledInPlace(z, -1, fittedValues(problem, start));
    addScaledInPlace(z, step, start.scores);
    const zLatent = add(recompose(start.latent), onGrid(problem, start.scores), step);
    this.latent = new LatentBlock(heap, problem, zLatent, start.latent);
    this.at = {
      cells: heap.putIntegers(cells),
      y: heap.put(y),
      x: heap.put(x.data),
      inverse: heap.put(inverse.data),
      z: heap.put(z),
      pulls: heap.zeros(y.length),
      misses: heap.zeros(y.length),
      work: heap.zeros(Math.max(y.length, x.rows)),
      slopes: heap.zeros(x.rows),
    };
  }

  /** The three proximal maps. */
  shrink(): void {
    const { heap, at, step, latent, theta, zTheta, charges } = this;
    const { y, squared, lowRank } = this.problem;
    const { tau, nu2 } = this.setting;
    for (let j = 0; j < theta.length; j++)
      theta[j] = Math.sign(zTheta[j]) * Math.max(0, Math.abs(zTheta[j]) - step * charges[j]);
    if (lowRank) latent.shrink(step * y.length * nu2);
    const [keep, low, high] = squared
      ? [(2 * step) / (1 + 2 * step), -Infinity, Infinity]
      : [1, step * (tau - 1), step * tau];
    heap.kernels.reflectCells(
      y.length,
      at.cells,
      at.y,
      at.z,
      latent.z,
      latent.value,
      keep,
      low,
      high,
      at.pulls,
      at.misses,
    );
  }

  /** Leaves the projected coefficients in `slopes`, and twice the multipliers in `misses`. */
  private projectCovariates(): void {
    const { heap, at, theta, zTheta } = this;
    const { kernels } = heap;
    const { rows: p, cols: n } = this.projection.x;
    if (p > n) {
      heap.write(
        at.slopes,
        theta.map((value, j) => 2 * value - zTheta[j]),
      );
      kernels.addCrossVector(at.misses, at.x, p, n, at.slopes);
      kernels.multiplyVector(at.work, at.inverse, n, n, at.misses);
      kernels.scaleInto(at.misses, 2, at.work, n);
      kernels.multiplyVector(at.work, at.x, p, n, at.misses);
      kernels.addScaled(at.slopes, -0.5, at.work, p);
      return;
    }
    kernels.multiplyVector(at.work, at.x, p, n, at.misses);
    const work = heap.view(at.work, p);
    for (let j = 0; j < p; j++) work[j] = 2 * (2 * theta[j] - zTheta[j]) - work[j];
    kernels.multiplyVector(at.slopes, at.inverse, p, p, at.work);
    kernels.addCrossVector(at.misses, at.x, p, n, at.slopes);
  }

  project(): void {
    const { heap, at, latent, theta, zTheta } = this;
    const { y, units, periods } = this.problem;
    if (theta.length) this.projectCovariates();
    const slopes = heap.view(at.slopes, theta.length);
    for (let j = 0; j < theta.length; j++) zTheta[j] += RELAXATION * (slopes[j] - theta[j]);
    heap.kernels.relaxCells(
      y.length,
      units * periods,
      at.cells,
      at.z,
      latent.z,
      latent.value,
      at.pulls,
      at.misses,
      RELAXATION,
    );
  }

  read(): Iterate {
    const { heap, at, step, problem } = this;
    heap.kernels.scaleInto(at.work, 1 / step, at.pulls, problem.y.length);
    return {
      theta: product(this.theta, this.projection.lengths),
      latent: this.latent.read(),
      scores: heap.read(at.work, problem.y.length),
    };
  }
}

function distance(a: Float64Array, b: Float64Array): number {
  const difference = a.slice();
  addScaledInPlace(difference, -1, b);
  return norm(difference);
}

/** The step is an outcome over a score; a penalty below the noise makes the scores small. */
function firstStep({ squared, spread, units, periods, y }: Problem, { tau, nu2 }: Setting): number {
  if (squared) return 0.5;
  const noise = Math.sqrt(tau * (1 - tau)) * (Math.sqrt(units) + Math.sqrt(periods));
  return 0.4 * spread * Math.max(1, noise / (2 * y.length * nu2));
}

/** Moves the step towards the ratio of the primal to the dual distance just travelled. */
function rebalanced(step: number, problem: Problem, from: Iterate, to: Iterate): number {
  const ratio =
    (1.5 * distance(fittedValues(problem, to), fittedValues(problem, from))) / distance(to.scores, from.scores);
  return ratio > 0 && ratio < Infinity ? step * Math.min(4, Math.max(0.25, Math.sqrt(ratio / step))) : step;
}

export interface Stopping {
  readonly tol: number;
  readonly maxIter: number;
  readonly onGap?: (gap: number) => void;
}

export type Solver = (setting: Setting, start: Iterate, stopping: Stopping) => Solution;

/** Iterates until the duality gap closes, in ever longer stages, between which the steps are adapted. */
export function splittingSolver(problem: Problem): Solver {
  const projectionFor = projections(problem);
  return (setting, start, { tol, maxIter, onGap }) => {
    const boundFrom = lowerBounds(problem, setting);
    let [bound, iterations] = [0, 0];
    const stage = (splitting: Splitting): Solution => {
      for (
        const until = Math.min(maxIter, Math.max(iterations + 2 * CHECK_EVERY, 1.4 * iterations));
        ;
        splitting.project()
      ) {
        splitting.shrink();
        if (++iterations % CHECK_EVERY !== 0 && iterations < maxIter) continue;
        const now = splitting.read();
        const { loss, objective } = evaluate(problem, setting, now);
        bound = Math.max(bound, boundFrom(now) || 0);
        const gap = objective <= bound ? 0 : 1 - bound / objective;
        onGap?.(gap);
        if (gap < tol || iterations >= until) return { ...now, loss, objective, gap, iterations };
      }
    };
    for (let [from, step] = [start, firstStep(problem, setting)]; ;) {
      const projection = projectionFor(from.theta);
      const solution = withKernels((_, heap) => stage(new Splitting(heap, problem, projection, setting, from, step)));
      if (solution.gap < tol || iterations >= maxIter) return solution;
      [from, step] = [solution, rebalanced(step, problem, from, solution)];
    }
  };
}
