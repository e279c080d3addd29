import { projectOut, weightedSquares } from '../../../inference/linear/fit';
import type { IndependentColumns } from '../../../inference/linear/independent-columns';
import { clippedCovariance, overClusters, scoreMeat, weightedResiduals } from '../../../inference/linear/sandwich';
import {
  type Counts,
  fixedDf,
  isClustered,
  smallSampleFactor,
  type VarianceChoice,
} from '../../../inference/linear/variance';
import { fTestRow, type TestRow, waldStatistic } from '../../../inference/linear/wald';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { entry, type Matrix, scale, submatrix, transpose } from '../../../numerics/matrix';
import { multiply, multiplyVector, rowGram, sandwich } from '../../../numerics/products';
import { dot } from '../../../numerics/vector';

/** A regression among columns from which the fixed effects and covariates are already removed. */
export interface Auxiliary {
  readonly coefficients: Float64Array;
  readonly residuals: Float64Array;
  readonly explainedSquares: number;
  readonly residualSquares: number;
  readonly classical: Matrix;
  /** Under the chosen variance; with two cluster columns it may have negative eigenvalues. */
  readonly unclipped: Matrix;
  readonly covariance: Matrix;
  readonly df: number;
  /** The residuals are zero to rounding. */
  readonly perfect: boolean;
}

/** The residuals are written to `target`, when it is given. */
export type Regress = (design: IndependentColumns, response: Float64Array, target?: Float64Array) => Auxiliary;

/** `removed` counts the fixed effects and covariates, which each regression adds its own columns to. */
export const auxiliaryRegressions =
  (choice: VarianceChoice, removed: Counts, weights?: Float64Array): Regress =>
  ({ basis, recipes, inverseRoot }, response, target) => {
    const counts = {
      ...removed,
      parameters: removed.parameters + basis.length,
      counted: removed.counted + basis.length,
    };
    const { residuals, coordinates } = projectOut(response, { basis, inverseRoot }, weights, target);
    const half = transpose(multiply(inverseRoot, recipes));
    const [explainedSquares, residualSquares] = [dot(coordinates, coordinates), weightedSquares(residuals, weights)];
    const classical = scale(rowGram(half), residualSquares / (counts.rows - counts.parameters));
    const clusters = isClustered(choice.vcov) ? choice.clusters : [];
    let unclipped = classical;
    if (choice.vcov !== 'iid') {
      const errors = weightedResiduals(residuals, weights);
      const meat = overClusters(clusters, (cluster) => scoreMeat(basis, errors, cluster));
      unclipped = scale(sandwich(multiply(half, inverseRoot), meat), smallSampleFactor(choice, counts));
    }
    return {
      coefficients: multiplyVector(half, coordinates),
      residuals,
      explainedSquares,
      residualSquares,
      classical,
      unclipped,
      covariance: (clusters.length > 1 && clippedCovariance(unclipped)) || unclipped,
      df: fixedDf(choice, counts),
      perfect: residualSquares <= 1e-22 * explainedSquares,
    };
  };

const isEstimable = ({ covariance, classical, perfect }: Auxiliary, j: number): boolean =>
  !perfect && entry(covariance, j, j) > 1e-12 * entry(classical, j, j);

export const auxiliaryRows = (fit: Auxiliary, terms: readonly string[], level: number): EstimateRow[] =>
  terms.map((term, j) =>
    estimateRow(
      term,
      fit.coefficients[j],
      isEstimable(fit, j) ? Math.sqrt(entry(fit.covariance, j, j)) : 0,
      level,
      fit.df,
    ),
  );

/** The Wald F test that the coefficients from `first` on are zero; undefined when their covariance is singular. */
export function waldF(term: string, fit: Auxiliary, first = 0): TestRow | undefined {
  const places = [...fit.coefficients.keys()].slice(first);
  if (places.length === 0 || !places.every((j) => isEstimable(fit, j))) return undefined;
  const wald = waldStatistic(fit.coefficients.slice(first), submatrix(fit.covariance, places, places));
  return wald === undefined ? undefined : fTestRow(term, wald / places.length, places.length, fit.df);
}
