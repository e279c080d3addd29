import { type Address, type Heap, withKernels } from './kernels/runtime';
import { type Matrix, matrix } from './matrix';

// Exact quantile regression, by a simplex method that can restart from an earlier fit. Memory is linear in the rows.

export const checkLoss = (residual: number, tau: number): number => residual * (residual < 0 ? tau - 1 : tau);

/** A start only saves time. Give the basis when the rows are the same, and else the coefficients. */
export interface QuantileStart {
  readonly basis?: Int32Array;
  readonly coefficients?: ArrayLike<number>;
}

export interface QuantileFit {
  /** That of a column collinear with others stays where it started, by default at 0. */
  readonly coefficients: Float64Array;
  /** NaN where the outcome is. */
  readonly residuals: Float64Array;
  /** The dual solution: within [tau - 1, tau], orthogonal to the columns, and 0 where the outcome is absent. */
  readonly scores: Float64Array;
  /** Summed over the rows. */
  readonly loss: number;
  /** The rows fitted exactly, with a -1 for each collinear column. */
  readonly basis: Int32Array;
  readonly rank: number;
  /** The duality gap closed to rounding error. */
  readonly converged: boolean;
}

/** Copies the design in by columns, and their lengths. */
function putDesign(heap: Heap, design: Matrix): [columns: Address, lengths: Address] {
  const { kernels } = heap;
  const { rows, cols } = design;
  const [columns, lengths] = [heap.reserve(rows * cols), heap.reserve(cols)];
  withKernels(() => kernels.transposeInto(columns, heap.put(design.data), rows, cols));
  for (let j = 0; j < cols; j++) {
    const column = columns + 8 * j * rows;
    heap.view(lengths, cols)[j] = Math.sqrt(kernels.dot(column, column, rows));
  }
  return [columns, lengths];
}

/** Minimises the summed check loss of y - X b. Rows where y is NaN are left out. Of tied fits it takes the lowest. */
export const quantileRegression = (
  design: Matrix,
  y: ArrayLike<number>,
  tau: number,
  start: QuantileStart = {},
): QuantileFit =>
  withKernels((kernels, heap) => {
    const { rows: n, cols: p } = design;
    const [x, lengths] = putDesign(heap, design);
    const rows = heap.putIntegers(start.basis ?? new Int32Array(p).fill(-1));
    const b = start.coefficients ? heap.put(start.coefficients) : heap.zeros(p);
    const [residuals, scores, loss] = [heap.reserve(n), heap.reserve(n), heap.reserve(1)];
    const proved = kernels.quantileSimplex(x, lengths, heap.put(y), n, p, tau, rows, b, residuals, scores, loss);
    const basis = heap.integers(rows, p).slice();
    return {
      coefficients: heap.read(b, p),
      residuals: heap.read(residuals, n),
      scores: heap.read(scores, n),
      loss: heap.view(loss, 1)[0],
      basis,
      rank: basis.filter((row) => row >= 0).length,
      converged: proved === 1,
    };
  });

export interface QuantileFits {
  /** A row for each regression. */
  readonly coefficients: Matrix;
  readonly bases: Int32Array;
  /** Summed over all of them. */
  readonly loss: number;
  readonly converged: boolean;
}

/** Regresses each row of `outcomes` on one design, starting from the `bases` of an earlier call. */
export const quantileRegressions = (design: Matrix, outcomes: Matrix, tau: number, bases?: Int32Array): QuantileFits =>
  withKernels((kernels, heap) => {
    const { rows: n, cols: p } = design;
    const count = outcomes.rows;
    const [x, lengths] = putDesign(heap, design);
    const rows = heap.putIntegers(bases ?? new Int32Array(count * p).fill(-1));
    const [y, b] = [heap.put(outcomes.data), heap.zeros(count * p)];
    const [residuals, losses] = [heap.reserve(n), heap.reserve(count)];
    let proved = 0;
    for (let i = 0; i < count; i++) {
      const [outcome, basis, slopes] = [y + 8 * i * n, rows + 4 * i * p, b + 8 * i * p];
      proved += kernels.quantileSimplex(x, lengths, outcome, n, p, tau, basis, slopes, residuals, 0, losses + 8 * i);
    }
    return {
      coefficients: matrix(count, p, heap.read(b, count * p)),
      bases: heap.integers(rows, count * p).slice(),
      loss: heap.view(losses, count).reduce((total, loss) => total + loss, 0),
      converged: proved === count,
    };
  });
