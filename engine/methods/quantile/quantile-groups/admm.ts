import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import type { Address, Heap } from '../../../numerics/kernels/runtime';
import {
  add,
  identity,
  leadingColumns,
  type Matrix,
  matrix,
  scale,
  symmetrized,
  toRows,
} from '../../../numerics/matrix';
import { gram, multiply } from '../../../numerics/products';
import type { QuantileFit } from '../../../numerics/quantile-regression';
import { range, sum } from '../../../numerics/vector';
import { designOf, even, rowsOf, type Stack, unitCount } from './stack';

/** Where SCAD is concave the iteration can circle for ever, so the steps double this often. */
const DOUBLING = 1000;
const MOST_STIFFNESS = 16;
/** As a share of the distance at which SCAD turns flat. */
const LEAST_SLACK = 0.02;

const inverseOf = (a: Matrix): Matrix => choleskyInverse(cholesky(a, 0)!);

/** `ahead` is θ̄, and `anchor` where it was when the close pairs were listed. */
type Changing = 'theta' | 'change' | 'ahead' | 'lastGamma' | 'pairs';
type Scratch = 'next' | 'anchor' | 'right' | 'moved' | 'work';

/**
 * Algorithm 1, with one pass of its inner loop to each of the outer, in the form that the kernels' fusion.ts derives.
 * For SIMD, coefficients are padded to an even count. It lives for one `withKernels` call.
 */
export class Admm {
  private readonly units: number;
  private readonly width: number;
  private readonly pairs: number;
  private readonly moments: Matrix[];
  /** The inverses for each doubling of the steps. */
  private readonly inverses: Address[] = [];
  private readonly at: Record<Changing | Scratch | 'rows' | 'sizes' | 'moments', Address>;
  /** θ and all that changes with it lie in one stretch of this length. */
  private readonly stateLength: number;
  /** The mean loss of the units' own fits. */
  readonly spread: number;
  private readonly kappa: number;
  private readonly gamma: number;
  /** How far any unit may move from its anchor before the close pairs are listed again. */
  private slack = 0;

  /** Starts at the solution for λ = 0. `a` is 0 for the lasso. */
  constructor(
    private readonly heap: Heap,
    private readonly stack: Stack,
    private readonly tau: number,
    private readonly a: number,
    fits: readonly QuantileFit[],
  ) {
    const { kernels } = heap;
    const units = (this.units = unitCount(stack));
    const width = (this.width = even(stack.design.cols));
    this.pairs = (units * (units - 1)) / 2;
    this.spread = sum(fits.map(({ loss }) => loss)) / stack.y.length;
    this.kappa = 0.5 / this.spread;
    // SCAD's concavity asks for γ near N/m. For an outcome in large units that would freeze θ short of the solution.
    const balanced = (this.kappa * stack.y.length) / (4 * units ** 2);
    this.gamma = Math.max(balanced, Math.min(stack.y.length / this.pairs, MOST_STIFFNESS * balanced));
    this.moments = range(units).map((i) => {
      const padded = matrix(width, width);
      toRows(gram(designOf(stack, [i]))).forEach((row, b) => padded.data.set(row, b * width));
      return padded;
    });
    const moments = heap.reserve(units * width * width);
    this.moments.forEach(({ data }, i) => heap.write(moments + 8 * i * width * width, data));

    const size = units * width;
    const rooms = fits.map(({ scores }) => kernels.fusionRowsRoom(scores.length, width, stack.band.span));
    const pairsRoom = kernels.fusionPairsRoom(units, width);
    this.stateLength = 3 * size + 2 + pairsRoom + sum(rooms);
    let free = heap.zeros(this.stateLength);
    const take = (count: number): Address => (free += 8 * count) - 8 * count;
    const [theta, change, ahead, lastGamma, pairs] = [size, size, size, 2, pairsRoom].map(take);
    const states = rooms.map(take);
    fits.forEach(({ coefficients, scores }, i) => {
      for (const start of [theta, ahead]) heap.write(start + 8 * i * width, coefficients);
      this.load(states[i], i, scores);
    });
    heap.write(lastGamma, [this.gamma]);
    const [next, anchor, right, moved, work] = range(5).map(() => heap.zeros(size));
    const [rows, sizes] = [heap.putIntegers(states), kernels.openFusionPairs(pairs, units, width) >>> 0];
    this.at = { theta, change, ahead, lastGamma, pairs, next, anchor, right, moved, work, rows, sizes, moments };
    kernels.listClosePairs(pairs, ahead, 0);
  }

  private load(state: Address, unit: number, scores: Float64Array): void {
    const { heap, stack, width } = this;
    const { entries, firsts, span } = stack.band;
    const values = heap.put(rowsOf(stack, [unit], entries, span));
    const places = heap.putIntegers(firsts.subarray(stack.starts[unit], stack.starts[unit + 1]));
    const y = heap.put(rowsOf(stack, [unit], stack.y));
    // The simplex works a hair below the quantile, and a score must lie on its bound to be passed over.
    const exact = scores.map((score) => [this.tau, this.tau - 1].find((end) => Math.abs(score - end) < 1e-9) ?? score);
    heap.kernels.openFusionRows(state, values, places, span, y, scores.length, width, heap.put(exact), this.spread / 4);
  }

  /** A'A = (nI - 11') ⊗ I, so the system splits into D_i = κΠ_i'Π_i + γnI and one coupling matrix. */
  private invert(kappa: number, gamma: number): Address {
    const { units, width } = this;
    const address = this.heap.reserve((units + 1) * width * width);
    // I/γ - Σ D_i^-1 = Σ D_i^-1 κΠ_i'Π_i / (γn), a form that does not cancel. The padding gets a 1.
    let coupling = matrix(width, width);
    if (width > this.stack.design.cols) coupling.data[width * width - 1] = 1 / gamma;
    this.moments.forEach((moments, i) => {
      const inverse = inverseOf(add(scale(moments, kappa), identity(width), gamma * units));
      this.heap.write(address + 8 * i * width * width, inverse.data);
      coupling = add(coupling, multiply(inverse, moments), kappa / (gamma * units));
    });
    this.heap.write(address + 8 * units * width * width, inverseOf(symmetrized(coupling)).data);
    return address;
  }

  /** Moves θ̄ on, and lists the pairs afresh if one that was left out could come within the penalty's reach. */
  private lookAhead(lambda: number, carried: number): void {
    const { units, width, a } = this;
    const { kernels } = this.heap;
    const { theta, change, ahead, next, anchor, pairs } = this.at;
    kernels.copy(next, theta, units * width);
    kernels.addScaled(next, carried, change, units * width);
    if (kernels.largestMove(next, anchor, units, width) >= this.slack) {
      const step = kernels.largestMove(next, ahead, units, width);
      this.slack = a === 0 ? Infinity : Math.max(LEAST_SLACK * a * lambda, 4 * step);
      kernels.listClosePairs(pairs, ahead, a * lambda + 2 * this.slack);
      kernels.copy(anchor, ahead, units * width);
    }
    kernels.copy(ahead, next, units * width);
  }

  /** Whether the root mean squares of both constraints' residuals and of the change in θ are now below `bound`. */
  private iterate(lambda: number, doublings: number, bound: number): boolean {
    const { heap, units, width, tau, a } = this;
    const { kernels } = heap;
    const { theta, change, ahead, right, moved, work, pairs, moments } = this.at;
    const { rows, cols } = this.stack.design;
    const kappa = this.kappa * 2 ** doublings;
    const gamma = this.gamma * 2 ** doublings;
    const inverses = (this.inverses[doublings] ??= this.invert(kappa, gamma));
    const lastGamma = heap.view(this.at.lastGamma, 1);
    const carried = lastGamma[0] / gamma;
    lastGamma[0] = gamma;
    this.lookAhead(lambda, carried);
    const ofScores = kernels.updateAllScores(this.at.rows, units, width, ahead, right, moved, tau, kappa);
    kernels.shrinkDifferences(pairs, ahead, right, lambda, a, rows / this.pairs, gamma, carried);
    kernels.solveCoupled(change, right, inverses, units, width, work);
    kernels.addScaled(theta, 1, change, units * width);
    return Boolean(
      kernels.dot(change, change, units * width) < units * cols * bound ** 2 &&
      kernels.residualsSettled(theta, ahead, moments, moved, ofScores, units, width, kappa, work, rows * bound ** 2) &&
      kernels.differencesSettled(pairs, theta, ahead, this.pairs * cols * bound ** 2),
    );
  }

  /** Goes on from the solution in hand, and says whether it converged. */
  solve(lambda: number, tolerance: number, maxIterations: number): boolean {
    if (lambda === 0) return true;
    this.slack = 0;
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      const doublings = Math.min(40, Math.floor(iteration / DOUBLING));
      if (this.iterate(lambda, doublings, tolerance * this.spread)) return true;
    }
    return false;
  }

  /** A row for each unit. */
  get theta(): Matrix {
    const { units, width } = this;
    return leadingColumns(matrix(units, width, this.heap.view(this.at.theta, units * width)), this.stack.design.cols);
  }

  /** The connected components of the pairs whose v is exactly 0, each named after one of its units. */
  get components(): Int32Array {
    const sizes = this.heap.view(this.at.sizes, this.pairs);
    const labels = Int32Array.from(range(this.units));
    for (let i = 0, pair = 0; i < this.units; i++) {
      for (let j = i + 1; j < this.units; j++, pair++) {
        if (sizes[pair] !== 0 || labels[i] === labels[j]) continue;
        const gone = labels[j];
        for (let l = 0; l < this.units; l++) if (labels[l] === gone) labels[l] = labels[i];
      }
    }
    return labels;
  }

  save(): Float64Array {
    return this.heap.read(this.at.theta, this.stateLength);
  }

  restore(state: Float64Array): void {
    this.heap.write(this.at.theta, state);
  }
}
