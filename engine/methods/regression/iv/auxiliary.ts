import { lessColumns, projectOut, weightedSquares } from '../../../inference/linear/fit';
import { halfBread, type IndependentColumns } from '../../../inference/linear/independent-columns';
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
import { entry, type Matrix, scale, submatrix } from '../../../numerics/matrix';
import { type Columns, multiply, multiplyVector, rowGram, sandwich } from '../../../numerics/products';
import { dot } from '../../../numerics/vector';

/** A regression among columns from which the fixed effects and covariates are already removed. */
export interface Auxiliary {
  readonly coefficients: Float64Array;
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

export interface FirstStage extends Auxiliary {
  readonly residuals: Float64Array;
}

/** What to take from the response before the regression: these columns times these slopes. */
interface Offset {
  readonly columns: Columns;
  readonly slopes: ArrayLike<number>;
}

/** The residuals are kept only where a `target` is given for them. */
export type Regress = (
  design: IndependentColumns,
  response: Float64Array,
  extras?: { readonly less?: Offset; readonly target?: Float64Array },
) => Auxiliary;

/** `removed` counts the fixed effects and covariates, which each regression adds its own columns to. */
export function auxiliaryRegressions(choice: VarianceChoice, removed: Counts, weights?: Float64Array): Regress {
  // Touching new memory costs more than the arithmetic on it.
  const scratch = new Float64Array(removed.rows);
  return (design, given, { less, target = scratch } = {}) => {
    const { basis, inverseRoot } = design;
    const response = less ? lessColumns(given, less.columns, less.slopes, target) : given;
    const counts = {
      ...removed,
      parameters: removed.parameters + basis.length,
      counted: removed.counted + basis.length,
    };
    const { residuals, coordinates } = projectOut(response, design, weights, target);
    const half = halfBread(design);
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
      explainedSquares,
      residualSquares,
      classical,
      unclipped,
      covariance: (clusters.length > 1 && clippedCovariance(unclipped)) || unclipped,
      df: fixedDf(choice, counts),
      perfect: residualSquares <= 1e-22 * explainedSquares,
    };
  };
}

export function firstStage(instruments: IndependentColumns, regressor: Float64Array, regress: Regress): FirstStage {
  const residuals = new Float64Array(regressor.length);
  return { ...regress(instruments, regressor, { target: residuals }), residuals };
}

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
