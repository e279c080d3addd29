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
  transpose,
} from '../../../numerics/matrix';
import { gram, multiply } from '../../../numerics/products';
import type { QuantileFit } from '../../../numerics/quantile-regression';
import { range, sum } from '../../../numerics/vector';
import { designOf, rowsOf, type Stack, unitCount } from './refit';

/** Where SCAD is concave the iteration can circle for ever, so the steps double this often. */
const DOUBLING = 1000;

const even = (count: number): number => count + (count & 1);
const inverseOf = (a: Matrix): Matrix => choleskyInverse(cholesky(a, 0)!);

/** One unit's arrays. For SIMD its rows, like the coefficients, are padded with zeros to an even count. */
type Block = Record<'design' | 'y' | 'fitted' | 'h' | 'r' | 'v' | 'u' | 'sizes', Address> & { readonly rows: number };

/** Algorithm 1, with one pass of its inner loop to each of the outer. It lives for one `withKernels` call. */
export class Admm {
  private readonly units: number;
  private readonly width: number;
  private readonly pairs: number;
  private readonly blocks: Block[];
  private readonly moments: Matrix[] = [];
  /** The inverses for each doubling of the steps. */
  private readonly inverses: Address[] = [];
  private readonly at: Record<'theta' | 'sizes' | 'right' | 'work', Address>;
  /** θ and all that changes with it lie in one stretch of this length. */
  private readonly stateLength: number;
  /** The mean loss of the units' own fits. */
  private readonly spread: number;
  private readonly kappa: number;
  private readonly gamma: number;

  /** Starts at the solution for λ = 0. `a` is 0 for the lasso. */
  constructor(
    private readonly heap: Heap,
    private readonly stack: Stack,
    private readonly tau: number,
    private readonly a: number,
    fits: readonly QuantileFit[],
  ) {
    const units = (this.units = unitCount(stack));
    const width = (this.width = even(stack.design.cols));
    const pairs = (this.pairs = (units * (units - 1)) / 2);
    const lengths = fits.map(({ residuals }) => even(residuals.length));
    this.spread = sum(fits.map(({ loss }) => loss)) / stack.y.length;
    this.kappa = 0.5 / this.spread;
    this.gamma = Math.max((this.kappa * stack.y.length) / (4 * units ** 2), stack.y.length / pairs);
    this.stateLength = units * width + pairs * (2 * width + 1) + 2 * sum(lengths);
    let next = heap.zeros(this.stateLength);
    const take = (count: number): Address => (next += 8 * count) - 8 * count;
    const theta = take(units * width);
    fits.forEach(({ coefficients }, i) => heap.write(theta + 8 * i * width, coefficients));
    const sizes = lengths.map((_, i) => take(units - 1 - i));
    this.blocks = lengths.map((rows, i) => {
      const later = (units - 1 - i) * width;
      const own = { rows, sizes: sizes[i], fitted: take(rows), h: take(rows), v: take(later), u: take(later) };
      const block = { ...own, y: heap.zeros(rows), r: heap.zeros(rows), design: heap.zeros(rows * width) };
      this.load(block, i, fits[i]);
      return block;
    });
    const longest = lengths.reduce((most, rows) => Math.max(most, rows), 3 * width);
    this.at = { theta, sizes: sizes[0], right: heap.zeros(units * width), work: heap.zeros(longest) };
    this.shrink(0, this.gamma);
  }

  private load(block: Block, unit: number, { residuals, scores }: QuantileFit): void {
    const { heap, stack, width } = this;
    const y = rowsOf(stack, [unit], stack.y);
    const columns = transpose(designOf(stack, [unit]));
    const padded = matrix(width, block.rows);
    for (const b of range(columns.rows))
      padded.data.set(columns.data.subarray(b * y.length, (b + 1) * y.length), b * block.rows);
    this.moments.push(gram(transpose(padded)));
    heap.write(block.design, padded.data);
    heap.write(block.y, y);
    heap.write(
      block.fitted,
      y.map((value, t) => value - residuals[t]),
    );
    heap.write(
      block.h,
      scores.map((score) => -score),
    );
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

  private shrink(lambda: number, gamma: number): void {
    const { units, width, blocks, a } = this;
    const { right, theta } = this.at;
    const weight = this.stack.y.length / this.pairs;
    for (let i = 0; i < units; i++) {
      const { v, u, sizes } = blocks[i];
      this.heap.kernels.shrinkDifferences(right, theta, units, width, i, v, u, sizes, lambda, a, weight, gamma);
    }
  }

  /** Returns the largest root mean square among the two constraints' residuals and the change in θ. */
  private iterate(lambda: number, doublings: number): number {
    const { units, width, blocks, tau } = this;
    const { kernels } = this.heap;
    const { theta, right, work } = this.at;
    const kappa = this.kappa * 2 ** doublings;
    const gamma = this.gamma * 2 ** doublings;
    const inverses = (this.inverses[doublings] ??= this.invert(kappa, gamma));
    for (let i = 0; i < units; i++) {
      const { design, rows, y, fitted, h, r } = blocks[i];
      kernels.splitResiduals(right + 8 * i * width, design, width, rows, y, fitted, h, r, work, tau, kappa);
    }
    this.shrink(lambda, gamma);
    const change = kernels.solveCoupled(theta, right, inverses, units, width, work);
    let ofRows = 0;
    let ofPairs = 0;
    for (let i = 0; i < units; i++) {
      const { design, rows, y, fitted, h, r, v, u } = blocks[i];
      ofRows += kernels.settleResiduals(theta + 8 * i * width, design, width, rows, y, fitted, h, r, kappa);
      ofPairs += kernels.settleDifferences(theta, units, width, i, v, u, gamma);
    }
    const { rows, cols } = this.stack.design;
    return Math.sqrt(Math.max(ofRows / rows, ofPairs / (this.pairs * cols), change / (units * cols)));
  }

  /** Goes on from the solution in hand, and says whether it converged. */
  solve(lambda: number, tolerance: number, maxIterations: number): boolean {
    if (lambda === 0) return true;
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      const doublings = Math.min(40, Math.floor(iteration / DOUBLING));
      if (this.iterate(lambda, doublings) < tolerance * this.spread) return true;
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
