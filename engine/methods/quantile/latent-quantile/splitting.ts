import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import { type Address, type Heap, withKernels } from '../../../numerics/kernels/runtime';
import { add, identity, type Matrix, matrix, scaleColumns, scaleRows, transpose } from '../../../numerics/matrix';
import { gram, rowGram } from '../../../numerics/products';
import { recompose, type Svd } from '../../../numerics/svd';
import { addScaledInPlace, difference, gather, norm, product } from '../../../numerics/vector';
import { lowerBounds } from './bounds';
import { Covariates } from './covariates';
import {
  chargesOf,
  evaluate,
  fittedValues,
  type Iterate,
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

interface Fitted extends Iterate {
  readonly fitted: Float64Array;
}

interface Projection {
  readonly lengths: Float64Array;
  /** The inverse of 2I + X'X or, with more covariates than rows, of 2I + XX'. */
  readonly inverse: Matrix;
}

/** The projection that suits some coefficients. The last one is kept. */
function projections({ x, weights }: Problem, moments: () => Matrix | undefined): (theta: Float64Array) => Projection {
  const adapts = Math.min(x.rows, x.cols) <= MOST_REFACTORED;
  let last: Projection | undefined;
  return (theta) => {
    const lengths = weights.map((weight, j) => (weight === 0 || (adapts && theta[j] !== 0) ? LONG : SHORT));
    if (last?.lengths.every((length, j) => length === lengths[j])) return last;
    if (x.rows === 0) return { lengths, inverse: matrix(0, 0) };
    const products =
      x.rows > x.cols ? gram(scaleRows(x, lengths)) : scaleColumns(scaleRows(moments()!, lengths), lengths);
    return (last = { lengths, inverse: choleskyInverse(cholesky(add(products, identity(products.rows), 2))!) });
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
  private readonly heap: Heap;
  private readonly latent: LatentBlock;
  private readonly at: Record<'cells' | 'y' | 'inverse' | 'z' | 'pulls' | 'misses' | 'work' | 'slopes', Address>;
  private readonly charges: Float64Array;
  private readonly theta: Float64Array;
  private readonly zTheta: Float64Array;

  constructor(
    private readonly covariates: Covariates,
    private readonly problem: Problem,
    private readonly projection: Projection,
    private readonly setting: Setting,
    start: Fitted,
    private readonly step: number,
  ) {
    const heap = (this.heap = covariates.heap);
    const { x, y, cells } = problem;
    const { lengths, inverse } = projection;
    this.charges = chargesOf(problem, setting.nu1).map((charge, j) => charge * lengths[j]);
    this.theta = start.theta.map((value, j) => value / lengths[j]);
    this.zTheta = this.theta.slice();
    addScaledInPlace(this.zTheta, step, product(covariates.times(heap.put(start.scores)), lengths));
    const z = difference(y, start.fitted);
    addScaledInPlace(z, step, start.scores);
    const zLatent = add(recompose(start.latent), onGrid(problem, start.scores), step);
    this.latent = new LatentBlock(heap, problem, zLatent, start.latent);
    this.at = {
      cells: heap.putIntegers(cells),
      y: heap.put(y),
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

  /** Gives the projected coefficients, and leaves twice the multipliers in `misses`. */
  private projectCovariates(): Float64Array {
    const { heap, at, theta, zTheta, covariates } = this;
    const { kernels } = heap;
    const { lengths } = this.projection;
    const { rows: p, cols: n } = this.problem.x;
    const reflected = theta.map((value, j) => 2 * value - zTheta[j]);
    if (p > n) {
      covariates.addTo(at.misses, product(reflected, lengths));
      kernels.multiplyVector(at.work, at.inverse, n, n, at.misses);
      kernels.scaleInto(at.misses, 2, at.work, n);
      return covariates.times(at.misses).map((pull, j) => reflected[j] - 0.5 * lengths[j] * pull);
    }
    const right = covariates.times(at.misses).map((pull, j) => 2 * reflected[j] - lengths[j] * pull);
    heap.write(at.work, right);
    kernels.multiplyVector(at.slopes, at.inverse, p, p, at.work);
    const slopes = heap.read(at.slopes, p);
    covariates.addTo(at.misses, product(slopes, lengths));
    return slopes;
  }

  project(): void {
    const { heap, at, latent, theta, zTheta } = this;
    const { y, units, periods } = this.problem;
    const slopes = this.projectCovariates();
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

  read(): Fitted {
    const { heap, at, step, latent, covariates } = this;
    const { y, units, periods, cells } = this.problem;
    const theta = product(this.theta, this.projection.lengths);
    heap.kernels.scaleInto(at.work, 1 / step, at.pulls, y.length);
    const scores = heap.read(at.work, y.length);
    heap.write(at.work, gather(heap.view(latent.value, units * periods), cells));
    covariates.addTo(at.work, theta);
    return { theta, latent: latent.read(), scores, fitted: heap.read(at.work, y.length) };
  }
}

function distance(a: Float64Array, b: Float64Array): number {
  return norm(difference(a, b));
}

/** The step is an outcome over a score; a penalty below the noise makes the scores small. */
function firstStep({ squared, spread, units, periods, y }: Problem, { tau, nu2 }: Setting): number {
  if (squared) return 0.5;
  const noise = Math.sqrt(tau * (1 - tau)) * (Math.sqrt(units) + Math.sqrt(periods));
  return 0.4 * spread * Math.max(1, noise / (2 * y.length * nu2));
}

/** Moves the step towards the ratio of the primal to the dual distance just travelled. */
function rebalanced(step: number, from: Fitted, to: Fitted): number {
  const ratio = (1.5 * distance(to.fitted, from.fitted)) / distance(to.scores, from.scores);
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
  const { x } = problem;
  let products: Matrix | undefined;
  const moments = (): Matrix | undefined => (x.rows && x.rows <= x.cols ? (products ??= rowGram(x)) : undefined);
  const projectionFor = projections(problem, moments);
  return (setting, start, { tol, maxIter, onGap }) =>
    withKernels((_, heap) => {
      const covariates = new Covariates(heap, problem.x);
      const boundFrom = lowerBounds(problem, setting, covariates, moments());
      let [bound, iterations] = [0, 0];
      const stage = (splitting: Splitting): Solution & Fitted => {
        const until = Math.min(maxIter, Math.max(iterations + 2 * CHECK_EVERY, 1.4 * iterations));
        for (; ; splitting.project()) {
          splitting.shrink();
          if (++iterations % CHECK_EVERY !== 0 && iterations < maxIter) continue;
          const now = splitting.read();
          const { loss, objective } = evaluate(problem, setting, now, now.fitted);
          bound = Math.max(bound, boundFrom(now, bound) || 0);
          const gap = objective <= bound ? 0 : 1 - bound / objective;
          onGap?.(gap);
          if (gap < tol || iterations >= until) return { ...now, loss, objective, gap, iterations };
        }
      };
      let from: Fitted = { ...start, fitted: fittedValues(problem, start) };
      for (let step = firstStep(problem, setting); ;) {
        const projection = projectionFor(from.theta);
        const reached = withKernels(() => stage(new Splitting(covariates, problem, projection, setting, from, step)));
        const { theta, latent, scores, loss, objective, gap } = reached;
        if (gap < tol || iterations >= maxIter) return { theta, latent, scores, loss, objective, gap, iterations };
        [from, step] = [reached, rebalanced(step, from, reached)];
      }
    });
}
