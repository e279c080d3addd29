import { entry, type Matrix, rowOf } from '../../../numerics/matrix';
import { crossVector, multiplyVector } from '../../../numerics/products';
import { addScaledInPlace, difference, dot } from '../../../numerics/vector';
import type { Imputation, Model } from './model';
import type { FactorPanel } from './panel';
import { groupMean, lessCovariates, rowsOfGroup, type Transformed } from './transform';

/** A linear function of one group's mean residual, `weights`'e, and how it bends with the factors. */
export interface Part {
  readonly group: number;
  readonly weights: Float64Array;
  /** Its derivative in F is -weights x loadings' + (the clean periods' effects) x bend'. */
  readonly bend: Float64Array;
}

/** The weighted sum of one cohort's effects over the periods. */
export function effectPart(
  { factors }: Model,
  { inverse, loader }: Imputation,
  group: number,
  byPeriod: Float64Array,
): Part {
  const exposure = crossVector(factors, byPeriod);
  return {
    group,
    weights: difference(byPeriod, crossVector(loader, exposure)),
    bend: multiplyVector(inverse, exposure).map((value) => -value),
  };
}

/** One group's mean loading on one factor, times `sign`. */
export const loadingPart = ({ inverse, loader }: Imputation, group: number, factor: number, sign: number): Part => ({
  group,
  weights: rowOf(loader, factor).map((value) => sign * value),
  bend: rowOf(inverse, factor).map((value) => sign * value),
});

export interface Sources {
  /** The estimated factors and slopes. */
  readonly parameters: boolean;
  /** The estimated period effects. */
  readonly periodEffects: boolean;
}

/** Each unit's contribution to a sum of parts: Brown and Butts (2025), Theorem 2, and the noise of the period effects. */
export function contributionsOf(
  panel: FactorPanel,
  transformed: Transformed,
  model: Model,
  imputations: readonly Imputation[],
  influence: Matrix,
  twoWay: boolean,
): (parts: readonly Part[], sources: Sources) => Float64Array {
  const residuals = lessCovariates(transformed.y, transformed.x, model.slopes);
  const never = rowsOfGroup(panel, residuals, 0);
  const means = imputations.map((_, group) => ({
    z: groupMean(panel, transformed.z, group),
    x: transformed.x.map((covariate) => groupMean(panel, covariate, group)),
  }));
  const count = model.factors.cols;
  const firstSlope = influence.cols - model.slopes.length;

  function addGradient(gradient: Float64Array, { group, weights, bend }: Part): void {
    const { loadings, effects } = imputations[group];
    const slopeIn = (t: number, f: number): number =>
      -weights[t] * loadings[f] + (t < panel.clean[group] ? effects[t] * bend[f] : 0);
    for (let place = 0; place < firstSlope; place++) {
      const [t, f] = [Math.floor(place / count) + Number(twoWay), place % count];
      // With unit effects, the first row of F is minus the sum of the other early rows.
      gradient[place] += slopeIn(t, f) - (twoWay && t < panel.prePeriods ? slopeIn(0, f) : 0);
    }
    means[group].x.forEach((covariate, k) => (gradient[firstSlope + k] -= dot(weights, covariate)));
  }

  return (parts, sources) => {
    const terms = new Float64Array(residuals.rows);
    const gradient = new Float64Array(influence.cols);
    for (const part of parts) {
      const own = multiplyVector(rowsOfGroup(panel, residuals, part.group), part.weights);
      const centre = dot(part.weights, imputations[part.group].meanResidual);
      own.forEach((value, place) => (terms[panel.groupStarts[part.group] + place] += (value - centre) / own.length));
      addGradient(gradient, part);
    }
    for (let j = 0; sources.periodEffects && j < transformed.z.cols; j++) {
      const weights = new Float64Array(residuals.cols);
      for (const part of parts) addScaledInPlace(weights, means[part.group].z[j], part.weights);
      multiplyVector(never, weights).forEach(
        (value, unit) => (terms[unit] -= value * entry(transformed.pull, unit, j)),
      );
    }
    if (sources.parameters) addScaledInPlace(terms.subarray(0, influence.rows), 1, multiplyVector(influence, gradient));
    return terms;
  };
}
