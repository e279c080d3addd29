import { add, type Matrix, scale } from '../../../numerics/matrix';
import { gramOfColumns, multiplyVector, sandwich } from '../../../numerics/products';
import { dot, range, sum } from '../../../numerics/vector';
import { invertBlocks, periodBlocks, unitBlocks } from '../blocks';
import type { Point } from '../descent';
import { cellsOf, times } from '../grid';
import { laggedLeverage, periodLeverage, unitLeverage } from '../leverage';
import { invertInformation, residualMaker } from '../projection';
import { clusterMeat, robustMeat } from '../scores';
import { slopeScores } from '../slopes';
import { withKnown } from '../structure';
import { type Cells, likelihoodOf } from './model';

export interface InferencePlan {
  readonly names: readonly string[];
  readonly vcov: 'model' | 'robust' | 'cluster';
  readonly observedInformation: boolean;
  readonly lags: number;
}

export interface Inferred {
  readonly covariance: Matrix;
  /** The incidental-parameter biases from the units' and the periods' parameters (Theorems 3 and 4). */
  readonly unitBias: Float64Array;
  readonly timeBias: Float64Array;
  readonly predicted: Matrix;
  /** Σ l'²/w over the residual degrees of freedom: the error variance, or for counts the overdispersion. */
  readonly dispersion: number;
}

/** Section 4.4, at the uncorrected second step. */
export function infer(cells: Cells, fit: Point, { names, vcov, observedInformation, lags }: InferencePlan): Inferred {
  const { rows: units, cols: periods } = cells.y;
  const information = likelihoodOf(cells).inform(fit.slopes, fit.component, observedInformation);
  const { scores, weights, skews, regressors, predicted } = information;
  const { loadings, factors } = withKnown(fit.structure, cells.known);
  const x = regressors.map(residualMaker(weights, { loadings, factors }));
  const before = regressors.map((one) => dot(one.data, times(weights, one).data));
  const bread = invertInformation(gramOfColumns(cellsOf(x), weights.data), names, before);

  const parameters = x.length + units * factors.cols + periods * loadings.cols - factors.cols * loadings.cols;
  const pearson = sum(scores.data.map((score, i) => (score === 0 ? 0 : (score * score) / weights.data[i])));
  const dispersion = pearson / (sum(cells.observed.data) - parameters);
  const covariance =
    vcov === 'model'
      ? scale(bread, cells.family.name === 'linear' ? dispersion : 1)
      : sandwich(bread, vcov === 'robust' ? robustMeat(x, scores) : clusterMeat(x, scores));

  const unitInverses = invertBlocks(unitBlocks(weights, factors));
  const periodInverses = invertBlocks(periodBlocks(weights, loadings));
  const feedback = laggedLeverage(scores, factors, unitInverses, {
    bandwidth: lags,
    positions: range(periods),
    lengthOf: () => periods,
  });
  const ofUnits = add(times(unitLeverage(unitInverses, factors, units), skews), times(feedback, weights));
  const ofPeriods = times(periodLeverage(periodInverses, loadings, periods), skews);
  const [unitBias, timeBias] = [ofUnits, ofPeriods].map((cellWeights) =>
    multiplyVector(bread, slopeScores(x, cellWeights)),
  );
  return { covariance, unitBias, timeBias, predicted, dispersion };
}
