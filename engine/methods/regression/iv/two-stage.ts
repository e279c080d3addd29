import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { lessColumns, type LinearFit, weightedSquares } from '../../../inference/linear/fit';
import {
  coordinatesOf,
  halfBread,
  type IndependentColumns,
  independentColumns,
} from '../../../inference/linear/independent-columns';
import { entry, fromColumns, type Matrix, matrix, scale, tabulateMatrix } from '../../../numerics/matrix';
import { type Columns, multiply, multiplyVector, rowGram } from '../../../numerics/products';
import { difference, range } from '../../../numerics/vector';
import type { Grouping } from '../../../panel/absorb';
import { partialledColumns, type Stages } from './stages';

/** Each endogenous regressor's fit on the instruments, after partialling out. */
export interface Instrumented extends IndependentColumns {
  readonly fitted: Columns;
}

/** Refuses fits that are not independent. */
export function instrumentedParts({ endogenous, weights }: Stages, firstResiduals: Columns): Instrumented {
  const fitted = endogenous.map(({ partialled }, j) => lessColumns(partialled, [firstResiduals[j]], [1]));
  const design = independentColumns(
    fitted,
    endogenous.map(({ floor }) => floor),
    weights,
  );
  if (design.kept.length === fitted.length) return { ...design, fitted };
  throw new InputError(
    `The instruments do not move ${listed(endogenous.map(({ name }) => quoted(name)))}${fitted.length > 1 ? ' separately' : ''}: the first-stage ` +
      `fitted values have rank below ${fitted.length}, so the effect is not identified. Choose other instruments.`,
  );
}

/** [[first, corner], [0, second]] for square `first` and `second`. */
function blockTriangular(first: Matrix, second: Matrix, corner = matrix(first.rows, second.cols)): Matrix {
  const split = first.rows;
  return tabulateMatrix(split + second.rows, split + second.rows, (i, j) => {
    if (i < split) return j < split ? entry(first, i, j) : entry(corner, i, j - split);
    return j < split ? 0 : entry(second, i - split, j - split);
  });
}

/**
 * The second stage, with the covariates' terms first. The fitted regressors are orthogonal to the covariates, so each
 * block is solved alone (Frisch-Waugh-Lovell). The residuals use the regressors themselves; the usual sandwiches apply.
 */
export function twoStageFit(stages: Stages, instrumented: Instrumented, factors: readonly Grouping[]): LinearFit {
  const { absorber, weights, outcome, endogenous, covariates } = stages;
  const own = halfBread(instrumented);
  const effects = multiplyVector(own, coordinatesOf(outcome.partialled, instrumented, weights));
  const residuals = lessColumns(outcome.partialled, partialledColumns(endogenous), effects);
  const [residual, within] = [residuals, outcome.partialled].map((values) => weightedSquares(values, weights));

  // A covariate's coefficient gives back what the endogenous regressors took from it.
  const taken = fromColumns(endogenous.map(({ slopes }) => slopes));
  const half = blockTriangular(halfBread(covariates), own, scale(multiply(taken, own), -1));
  const columnRoot = blockTriangular(covariates.inverseRoot, instrumented.inverseRoot);
  return {
    rows: residuals.length,
    factors,
    weights,
    absorber,
    kept: range(half.rows),
    collinearIndicators: [],
    coefficients: Float64Array.of(...difference(outcome.slopes, multiplyVector(taken, effects)), ...effects),
    bread: rowGram(half),
    residuals,
    parameters: absorber.rank + half.rows,
    squares: { residual, within, total: outcome.total },
    perfect: residual <= 1e-8 * outcome.floor || within <= outcome.floor,
    columns: [...covariates.basis, ...instrumented.basis],
    columnRoot,
    columnMap: multiply(half, columnRoot),
  };
}
