import { spectralMap, symmetricEigen } from '../../numerics/eigen';
import type { Matrix } from '../../numerics/matrix';
import { gram, gramOfColumns, multiply, rowGram } from '../../numerics/products';
import { bfgs } from '../../numerics/quasi-newton';
import { dot, norm, sum } from '../../numerics/vector';
import { addSlopes, cellsOf } from './grid';
import { ordinarySlopes, slopeScores, whitened } from './slopes';

/** The sum of the singular values, and its gradient U V' over those that are not zero. */
function nuclearNorm(a: Matrix): { value: number; gradient: Matrix } {
  const tall = a.rows >= a.cols;
  const eigen = symmetricEigen(tall ? gram(a) : rowGram(a));
  const floor = 1e-14 * eigen.values[0];
  const whitener = spectralMap(eigen, (square) => (square > floor ? 1 / Math.sqrt(square) : 0));
  return {
    value: sum(eigen.values.map((square) => (square > floor ? Math.sqrt(square) : 0))),
    gradient: tall ? multiply(a, whitener) : multiply(whitener, a),
  };
}

/** The slopes that minimise the nuclear norm of y − x'β (eq. 7). It is convex, so the start does not matter. */
export function nuclearSlopes(y: Matrix, x: readonly Matrix[]): { slopes: Float64Array; converged: boolean } {
  const ordinary = ordinarySlopes(y, x);
  const size = norm(addSlopes(y, x, ordinary, -1).data);
  if (size ** 2 <= 1e-24 * dot(y.data, y.data)) return { slopes: ordinary, converged: true };
  const { slopesAt, gradientOf } = whitened(gramOfColumns(cellsOf(x)), ordinary, 0.1 * size);
  const found = bfgs(
    (move, gradient) => {
      const at = nuclearNorm(addSlopes(y, x, slopesAt(move), -1));
      gradient.set(gradientOf(slopeScores(x, at.gradient)).map((slope) => -slope / size));
      return at.value / size;
    },
    new Float64Array(x.length),
    { gradientTolerance: 1e-7, maxIterations: 200 },
  );
  // The minimum may be at a kink, where a singular value reaches zero and the gradient does not.
  return { slopes: slopesAt(found.x), converged: found.iterations < 200 };
}
