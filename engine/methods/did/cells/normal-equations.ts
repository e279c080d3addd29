import { InputError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import type { Matrix } from '../../../numerics/matrix';
import { gather } from '../../../numerics/vector';

export interface NormalEquations {
  /** The columns that the earlier ones determine; their coefficients are 0. */
  readonly collinear: readonly number[];
  solve(rightSide: ArrayLike<number>): Float64Array;
}

export function normalEquations(gram: Matrix, tolerance = 1e-11): NormalEquations {
  const factor = orderedCholesky(gram, tolerance);
  return {
    collinear: factor.dropped,
    solve(rightSide) {
      if (factor.dropped.length === 0) return choleskySolve(factor, rightSide);
      const solution = new Float64Array(rightSide.length);
      choleskySolve(factor, gather(rightSide, factor.kept)).forEach(
        (value, place) => (solution[factor.kept[place]] = value),
      );
      return solution;
    },
  };
}

/** Refuses a singular regression among `group`, naming the covariate. */
export function requireFullRank({ collinear }: NormalEquations, names: readonly string[], group: string): void {
  if (collinear.length === 0) return;
  throw new InputError(
    `The regression among ${group} is singular: ${quoted(names[collinear[0] - 1])} is constant there, or collinear with ` +
      'other covariates. Remove it, or merge its rare categories.',
  );
}
