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
import { multiply, rowGram } from '../../../numerics/products';
import type { QuantileFit } from '../../../numerics/quantile-regression';
import { range, sum } from '../../../numerics/vector';
import { designOf, rowsOf, type Stack, unitCount } from './refit';

/** Where SCAD is concave the iteration can circle for ever, so the steps double this often. */
const DOUBLING = 1000;
const MOST_STIFFNESS = 16;

const even = (count: number): number => count + (count & 1);
const inverseOf = (a: Matrix): Matrix => choleskyInverse(cholesky(a, 0)!);

/** Where one unit's rows, and its pairs with later units, are kept. For SIMD, coefficients are padded to an even count. */
type Block = Record<'rows' | 'v' | 'u' | 'sizes', Address>;

/** Algorithm 1, with one pass of its inner loop to each of the outer. It lives for one `withKernels` call. */
export class Admm {
  private readonly units: number;
  private readonly width: number;
  private readonly pairs: number;
  private readonly blocks: Block[];
  private readonly moments: Matrix[] = [];
  /** The inverses for each doubling of the steps. */
  private readonly inverses: Address[] = [];
  private readonly at: Record<'theta' | 'owed' | 'sizes' | 'right' | 'work', Address>;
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
    const rooms = fits.map(({ residuals }) => heap.kernels.fusionRowsRoom(residuals.length, width));
    this.spread = sum(fits.map(({ loss }) => loss)) / stack.y.length;
    this.kappa = 0.5 / this.spread;
    // SCAD's concavity asks for γ near N/m. For an outcome in large units that would freeze θ short of the solution.
    const balanced = (this.kappa * stack.y.length) / (4 * units ** 2);
    this.gamma = Math.max(balanced, Math.min(stack.y.length / pairs, MOST_STIFFNESS * balanced));
    this.stateLength = units * width + 2 + even(pairs) + 2 * pairs * width + sum(rooms);
    let next = heap.zeros(this.stateLength);
    const take = (count: number): Address => (next += 8 * count) - 8 * count;
    const [theta, owed, sizes] = [take(units * width), take(2), take(even(pairs))];
    this.blocks = fits.map((fit, i) => {
      const [earlier, later] = [(i * (2 * units - i - 1)) / 2, (units - 1 - i) * width];
      const block = { rows: take(rooms[i]), v: take(later), u: take(later), sizes: sizes + 8 * earlier };
      heap.write(theta + 8 * i * width, fit.coefficients);
      this.load(block, i, fit);
      return block;
    });
    const longest = fits.reduce((most, { residuals }) => Math.max(most, residuals.length + 1), 2 * width);
    this.at = { theta, owed, sizes, right: heap.zeros(units * width), work: heap.zeros(longest) };
    this.shrink(0, this.gamma);
  }

  private load({ rows }: Block, unit: number, { residuals, scores }: QuantileFit): void {
    const { heap, stack, width } = this;
    const columns = matrix(width, residuals.length);
    columns.data.set(transpose(designOf(stack, [unit])).data);
    this.moments.push(rowGram(columns));
    const inputs = [columns.data, rowsOf(stack, [unit], stack.y), this.moments[unit].data, residuals, scores];
    const [design, y, moments, r, h] = inputs.map((values) => heap.put(values));
    heap.kernels.openFusionRows(rows, design, y, moments, columns.cols, width, r, h, this.spread / 4);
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
    const { heap, units, width, blocks, a } = this;
    const { right, theta } = this.at;
    const weight = this.stack.y.length / this.pairs;
    const [owed] = heap.view(this.at.owed, 1);
    for (let i = 0; i < units; i++) {
      const { v, u, sizes } = blocks[i];
      heap.kernels.shrinkDifferences(right, theta, units, width, i, v, u, sizes, lambda, a, weight, gamma, owed);
    }
    heap.write(this.at.owed, [gamma]);
  }

  /** Whether the root mean squares of both constraints' residuals and of the change in θ are now below `bound`. */
  private iterate(lambda: number, doublings: number, bound: number): boolean {
    const { units, width, blocks, tau } = this;
    const { kernels } = this.heap;
    const { theta, right, work } = this.at;
    const kappa = this.kappa * 2 ** doublings;
    const gamma = this.gamma * 2 ** doublings;
    const inverses = (this.inverses[doublings] ??= this.invert(kappa, gamma));
    for (let i = 0; i < units; i++) {
      kernels.splitResiduals(blocks[i].rows, right + 8 * i * width, theta + 8 * i * width, work, tau, kappa);
    }
    this.shrink(lambda, gamma);
    const change = kernels.solveCoupled(theta, right, inverses, units, width, work);
    let ofRows = 0;
    for (let i = 0; i < units; i++) ofRows += kernels.settleResiduals(blocks[i].rows, theta + 8 * i * width, kappa);
    const { rows, cols } = this.stack.design;
    if (!(Math.max(ofRows / rows, change / (units * cols)) < bound ** 2)) return false;
    const ofPairs = sum(blocks.map(({ v }, i) => kernels.differenceGaps(theta, units, width, i, v)));
    return ofPairs / (this.pairs * cols) < bound ** 2;
  }

  /** Goes on from the solution in hand, and says whether it converged. */
  solve(lambda: number, tolerance: number, maxIterations: number): boolean {
    if (lambda === 0) return true;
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
