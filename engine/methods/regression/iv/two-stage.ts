import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { fitLinear, lessColumns, type LinearFit, weightedSquares } from '../../../inference/linear/fit';
import { independentColumns } from '../../../inference/linear/independent-columns';
import type { Columns } from '../../../numerics/products';
import type { Grouping } from '../../../panel/absorb';
import type { Auxiliary } from './auxiliary';
import type { Stages } from './stages';

/** Each endogenous regressor's fit on the instruments, after partialling out. Refuses fits that are not independent. */
export function instrumentedParts({ endogenous, weights }: Stages, firstStages: readonly Auxiliary[]): Columns {
  const fitted = endogenous.map(({ partialled }, j) => lessColumns(partialled, [firstStages[j].residuals], [1]));
  if (
    independentColumns(
      fitted,
      endogenous.map(({ floor }) => floor),
      weights,
    ).kept.length === fitted.length
  )
    return fitted;
  throw new InputError(
    `The instruments do not move ${listed(endogenous.map(({ name }) => quoted(name)))}${fitted.length > 1 ? ' separately' : ''}: the first-stage ` +
      `fitted values have rank below ${fitted.length}, so the effect is not identified. Choose other instruments.`,
  );
}

/**
 * The second stage, with the covariates' terms first. It is least squares on the fitted regressors, except that the
 * residuals use the regressors themselves; the usual sandwiches then apply to it.
 */
export function twoStageFit(
  stages: Stages,
  firstStages: readonly Auxiliary[],
  factors: readonly Grouping[],
): LinearFit {
  const { absorber, weights, outcome, endogenous, covariates } = stages;
  const errors = firstStages.map(({ residuals }) => residuals);
  const fitted = endogenous.map(({ absorbed }, j) => lessColumns(absorbed, [errors[j]], [1]));
  const fit = fitLinear({ outcome: outcome.absorbed, regressors: [...covariates.columns, ...fitted], weights });
  if (fit.kept.length < covariates.columns.length + fitted.length) {
    throw new InputError(
      'The instruments add almost nothing to the covariates in the first stage, so the effect is not identified. Choose other instruments.',
    );
  }
  const residuals = lessColumns(
    fit.residuals,
    errors,
    fit.coefficients.subarray(covariates.columns.length),
    fit.residuals,
  );
  const residual = weightedSquares(residuals, weights);
  return {
    ...fit,
    absorber,
    factors,
    residuals,
    parameters: fit.parameters + absorber.rank,
    squares: { ...fit.squares, residual },
    perfect: residual <= 1e-8 * outcome.floor || fit.squares.within <= outcome.floor,
  };
}
