import { InputError } from '../../../contract/errors';
import { cholesky, choleskyInverse } from '../../../numerics/cholesky';
import { symmetricEigen } from '../../../numerics/eigen';
import {
  fromColumns,
  identity,
  leadingColumns,
  type Matrix,
  matrix,
  rowOf,
  submatrix,
  subtract,
  transpose,
} from '../../../numerics/matrix';
import { crossProduct, gram, multiply, multiplyTransposed, multiplyVector } from '../../../numerics/products';
import { addScaledInPlace, difference, dot, ones, range } from '../../../numerics/vector';
import type { Options } from './options';
import { type FactorPanel, groupSize } from './panel';
import { pooledSlopes, type QldSettings } from './qld';
import { groupMean, lessCovariates, lessEarlyMeans, rowsOfGroup, type Transformed } from './transform';

export interface Settings extends QldSettings {
  readonly estimator: Options['factorEstimator'];
  readonly cohortSlopes: boolean;
}

/** Factors and slopes, however they were found. */
export interface Model {
  readonly factors: Matrix;
  readonly slopes: Float64Array;
  /** The first units, or all, by parameters; the slopes come last. */
  influence(): Matrix;
}

/** How one group's loadings and untreated path follow from its clean periods: Brown and Butts (2025), (6) and (7). */
export interface Imputation {
  /** (F'F)^-1 over the clean periods, and L: factors by periods, zero after them. */
  readonly inverse: Matrix;
  readonly loader: Matrix;
  readonly slopes: Float64Array;
  readonly meanResidual: Float64Array;
  readonly loadings: Float64Array;
  readonly effects: Float64Array;
}

function loaderOf(factors: Matrix, clean: number): Pick<Imputation, 'inverse' | 'loader'> {
  const early = matrix(factors.rows, factors.cols);
  early.data.set(factors.data.subarray(0, clean * factors.cols));
  const factor = cholesky(gram(early), 1e-12);
  if (!factor) {
    throw new InputError(
      `The ${factors.cols} factors are collinear over the ${clean} periods before a cohort's treatment, so its loadings cannot ` +
        'be told apart. Use fewer factors, or drop the earliest cohort.',
    );
  }
  const inverse = choleskyInverse(factor);
  return { inverse, loader: multiplyTransposed(inverse, early) };
}

/** The first `clean` periods of each unit, with the factors projected off. */
function projector(factors: Matrix, clean: number): (values: Matrix) => Matrix {
  const fitted = submatrix(multiply(factors, loaderOf(factors, clean).loader), range(clean), range(clean));
  const annihilator = subtract(identity(clean), fitted);
  return (values) => multiply(leadingColumns(values, clean), annihilator);
}

function otherFactors(
  panel: FactorPanel,
  transformed: Transformed,
  count: number,
  { estimator, twoWay }: Settings,
): Matrix {
  if (estimator === 'known')
    return twoWay ? transpose(lessEarlyMeans(transpose(panel.known), panel.prePeriods)) : panel.known;
  if (estimator === 'cce') {
    return fromColumns([
      ones(panel.y.cols),
      ...[panel.y, ...panel.proxies].map((values) => groupMean(panel, values, 0)),
    ]);
  }
  if (count === 0) return matrix(panel.y.cols, 0);
  const { values, vectors } = symmetricEigen(gram(rowsOfGroup(panel, transformed.y, 0)), count);
  if (values[count - 1] > 1e-12 * values[0]) return vectors;
  throw new InputError(`The never treated vary in fewer than ${count} directions. Use fewer factors.`);
}

/** Known factors, principal components or cross-sectional averages (section 5), with slopes from the first T0 periods. */
export function fitWithoutInstruments(
  panel: FactorPanel,
  transformed: Transformed,
  count: number,
  settings: Settings,
): Model {
  const factors = otherFactors(panel, transformed, count, settings);
  const units = panel.y.rows;
  if (panel.x.length === 0) return { factors, slopes: new Float64Array(), influence: () => matrix(units, 0) };
  const project = projector(factors, panel.prePeriods);
  const [y, x] = [project(transformed.y), transformed.x.map(project)];
  const { slopes, inverse } = pooledSlopes(y, x, panel.x, panel.names.covariates);

  function influence(): Matrix {
    const residuals = lessCovariates(y, x, slopes);
    const scores = x.map((covariate) => {
      const own = Float64Array.from(range(units), (unit) => dot(rowOf(covariate, unit), rowOf(residuals, unit)));
      // The never treated also move the slopes through the period effects, which every unit shares.
      const shared = multiply(transformed.pull, crossProduct(transformed.z, covariate));
      for (let unit = 0; unit < shared.rows; unit++) own[unit] -= dot(rowOf(shared, unit), rowOf(residuals, unit));
      return own;
    });
    return multiply(fromColumns(scores), inverse);
  }
  return { factors, slopes, influence };
}

/** Undefined for a group that a resample left empty. */
export function impute(
  panel: FactorPanel,
  transformed: Transformed,
  model: Model,
  group: number,
  ownSlopes: boolean,
): Imputation | undefined {
  if (groupSize(panel, group) === 0) return undefined;
  const { factors } = model;
  let { slopes } = model;
  if (ownSlopes && group > 0) {
    const project = projector(factors, panel.clean[group]);
    const own = (values: Matrix): Matrix => project(rowsOfGroup(panel, values, group));
    slopes = pooledSlopes(own(transformed.y), transformed.x.map(own), panel.x, panel.names.covariates).slopes;
  }
  const meanResidual = groupMean(panel, transformed.y, group);
  transformed.x.forEach((covariate, place) =>
    addScaledInPlace(meanResidual, -slopes[place], groupMean(panel, covariate, group)),
  );
  const { inverse, loader } = loaderOf(factors, panel.clean[group]);
  const loadings = multiplyVector(loader, meanResidual);
  const effects = difference(meanResidual, multiplyVector(factors, loadings));
  return { inverse, loader, slopes, meanResidual, loadings, effects };
}
