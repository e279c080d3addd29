import type { Matrix } from '../../../numerics/matrix';
import { dot } from '../../../numerics/vector';
import { type Known, nothingKnown } from '../effects';
import { addSlopes } from '../grid';
import type { BalancedProblem, Converging } from '../principal-fit';
import { residualMaker } from '../projection';
import { type LowRank, withKnown } from '../structure';

/** The outcome and regressors with the additive effects swept out. Plain data, so it can cross threads. */
export interface Problem extends BalancedProblem {
  readonly observed: Matrix;
  /** The number of observed cells. */
  readonly cells: number;
  readonly effects: Known;
  /** The additive effects are estimated again with the factors. */
  readonly joint: boolean;
}

/** How the factors are found when there are holes. A `bounded` search gives up once it runs away. */
export type Completion =
  | { readonly kind: 'exact'; readonly bounded: boolean }
  | { readonly kind: 'em' }
  | { readonly kind: 'soft'; readonly nu: number };

export interface FactorFit extends LowRank, Converging {
  readonly slopes: Float64Array;
  readonly residuals: Matrix;
  readonly ssr: number;
  /** The fit imputes values far beyond any observed: the sum of squares may have no finite minimum. */
  readonly degenerate?: boolean;
}

export const isBalanced = ({ cells, observed }: Problem): boolean => cells === observed.data.length;

export const isSound = ({ converged, degenerate }: FactorFit): boolean => converged && !degenerate;

/** The additive effects that stay in the model beside the factors. */
export const knownIn = ({ joint, rank, effects, observed }: Problem): Known =>
  joint || rank === 0 ? effects : nothingKnown(observed);

/** Γ(β) = y − x'β */
export const gammaAt = ({ y, x }: Problem, slopes: ArrayLike<number>): Matrix => addSlopes(y, x, slopes, -1);

export const withSsr = (residuals: Matrix): { residuals: Matrix; ssr: number } => ({
  residuals,
  ssr: dot(residuals.data, residuals.data),
});

/** x̃: residuals on the loadings and the factors at once. */
export function projected(
  problem: Problem,
  fit: LowRank,
  variables = problem.x,
  tolerance?: number,
): readonly Matrix[] {
  if (problem.rank === 0) return variables;
  return variables.map(residualMaker(problem.observed, withKnown(fit, knownIn(problem)), tolerance));
}
