import { symmetricEigen } from '../../../numerics/eigen';
import { add, type Matrix, matrix, rowOf, scaleColumns, subtract } from '../../../numerics/matrix';
import { gram, multiply, rowGram } from '../../../numerics/products';
import { leadingTriplets, recompose, type Svd, thresholdSingularValues } from '../../../numerics/svd';
import { norm, range, sum } from '../../../numerics/vector';
import { rowSquares, unitRows } from './components';

// The low-rank representation of Liu et al. (2013): min ‖Z‖_* + λ Σ ‖E_i‖ with S = SZ + E. With S = UDV' the solution is
// Z = VW, which leaves min ‖W‖_* + λ Σ ‖D(V' - W)_i‖. W is held transposed, a row for each unit.

export interface Representation {
  /** Ũ: the affinity of two units is the square of the product of their rows. */
  readonly coordinates: Matrix;
  readonly objective: number;
  readonly converged: boolean;
}

const TOLERANCE = 1e-7;
const MOST_ITERATIONS = 5000;

/** V and the diagonal of D, without the directions that rounding alone fills. */
function rowSpace(s: Matrix): { v: Matrix; sizes: Float64Array } {
  const tall = s.rows > s.cols;
  const { values, vectors } = symmetricEigen(tall ? gram(s) : rowGram(s));
  const rank = values.filter((value) => value > 1e-12 * values[0]).length;
  const { u, values: sizes } = leadingTriplets({ u: vectors, values: values.map(Math.sqrt), v: vectors }, rank);
  const inverses = sizes.map((size) => 1 / size);
  return { v: tall ? scaleColumns(multiply(s, u), inverses) : u, sizes };
}

/** Turns `row` into the q that minimises weight ‖Dq‖ + ‖q - row‖² / 2; `squares` is the diagonal of D². */
function shrinkRow(row: Float64Array, squares: Float64Array, weight: number): void {
  // With t = ‖Dq‖, q = row t / (t + weight D²). Newton's method climbs to t from below.
  let t = 0;
  for (let round = 0; round < 50; round++) {
    let [size, slope] = [0, 0];
    for (let l = 0; l < row.length; l++) {
      const inverse = 1 / (t + weight * squares[l]);
      const term = squares[l] * (row[l] * inverse) ** 2;
      size += term;
      slope += term * inverse;
    }
    if (size <= 1 + 1e-12) break;
    t += (size * (Math.sqrt(size) - 1)) / slope;
  }
  for (let l = 0; l < row.length; l++) row[l] *= t / (t + weight * squares[l]);
}

/** By ADMM on W + Q = V', with the step balanced between the two residuals. `s` is units × periods. */
export function lowRankRepresentation(s: Matrix, lambda: number): Representation {
  const { v, sizes } = rowSpace(unitRows(s));
  const squares = sizes.map((size) => size * size);
  let [rest, dual] = [matrix(v.rows, v.cols), matrix(v.rows, v.cols)];
  let triplets: Svd | undefined;
  let [step, converged] = [2, false];
  for (let iteration = 1; iteration <= MOST_ITERATIONS && !converged; iteration++) {
    const target = add(v, dual, 1 / step);
    triplets = thresholdSingularValues(subtract(target, rest), 1 / step, triplets);
    const w = recompose(triplets);
    const next = subtract(target, w);
    for (const i of range(v.rows)) shrinkRow(rowOf(next, i), squares, lambda / step);
    const gap = subtract(subtract(v, w), next);
    const [primal, change] = [norm(gap.data), step * norm(subtract(next, rest).data)];
    [rest, dual] = [next, add(dual, gap, step)];
    converged = Math.max(primal, change) < TOLERANCE * Math.sqrt(v.cols);
    if (iteration % 5 === 0 && iteration < 500) step *= primal > 3 * change ? 2 : change > 3 * primal ? 0.5 : 1;
  }
  const { values } = triplets!;
  const kept = leadingTriplets(triplets!, values.filter((value) => value > 1e-4 * values[0]).length);
  const errors = rowSquares(scaleColumns(subtract(v, recompose(triplets!)), sizes)).map(Math.sqrt);
  return {
    coordinates: unitRows(scaleColumns(multiply(v, kept.v), kept.values.map(Math.sqrt))),
    objective: sum(values) + lambda * sum(errors),
    converged,
  };
}
