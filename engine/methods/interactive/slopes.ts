import { backSolve, choleskySolve, forwardSolve, orderedCholesky } from '../../numerics/cholesky';
import type { Matrix } from '../../numerics/matrix';
import { gramOfColumns } from '../../numerics/products';
import { dot, gather, tabulate } from '../../numerics/vector';
import { cellsOf } from './grid';

/** A⁻¹b, with zeros for columns that are collinear with earlier ones. */
export function solveKept(a: Matrix, b: ArrayLike<number>): Float64Array {
  const factor = orderedCholesky(a, 1e-13);
  const solution = new Float64Array(b.length);
  choleskySolve(factor, gather(b, factor.kept)).forEach((value, place) => (solution[factor.kept[place]] = value));
  return solution;
}

/** Σ x e: minus half the gradient of the sum of squares. */
export const slopeScores = (x: readonly Matrix[], residuals: Matrix): Float64Array =>
  tabulate(x.length, (k) => dot(x[k].data, residuals.data));

export const ordinarySlopes = (y: Matrix, x: readonly Matrix[]): Float64Array =>
  solveKept(gramOfColumns(cellsOf(x)), slopeScores(x, y));

/** Slopes as `origin` plus a move in coordinates in which `moments` is the identity and a unit is `size`. */
export function whitened(
  moments: Matrix,
  origin: Float64Array,
  size: number,
): { slopesAt(move: Float64Array): Float64Array; gradientOf(slopes: Float64Array): Float64Array } {
  const factor = orderedCholesky(moments, 0);
  const { kept } = factor;
  return {
    slopesAt(move) {
      const slopes = origin.slice();
      backSolve(factor, move.subarray(0, kept.length)).forEach((value, k) => (slopes[kept[k]] += size * value));
      return slopes;
    },
    gradientOf: (gradient) => forwardSolve(factor, gather(gradient, kept)).map((value) => size * value),
  };
}
