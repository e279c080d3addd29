import { InputError } from '../../../contract/errors';
import { cholesky, forwardSolveMatrix, pivotedCholesky } from '../../../numerics/cholesky';
import { symmetricEigen } from '../../../numerics/eigen';
import {
  add,
  diagonal,
  identity,
  type Matrix,
  matrix,
  scaleColumns,
  scaleRows,
  submatrix,
  transpose,
} from '../../../numerics/matrix';
import {
  type Columns,
  combineColumns,
  crossOfColumns,
  crossProduct,
  crossVector,
  multiply,
  multiplyVector,
  sandwich,
} from '../../../numerics/products';
import { leastSquares } from '../../../numerics/qr';
import { addScaledInPlace, dot, gather, range } from '../../../numerics/vector';
import { addBlock, type Equation, type SparseColumns } from './equations';
import type { Instruments } from './instruments';

/** An eigenvalue of the scaled moment covariance under this share of the largest is zero. */
const SINGULAR = 1e-12;

export interface Moments {
  readonly equations: readonly Equation[];
  readonly instruments: Instruments;
  /** Z'X and Z'y. */
  readonly slopes: Matrix;
  readonly target: Float64Array;
}

/** Z'X, with each unit's rows multiplied by its entry of `weights`. */
function crossMoments(
  equations: readonly Equation[],
  { list, blocks }: Instruments,
  parameters: number,
  weights?: Float64Array,
): Matrix {
  const total = matrix(list.length, parameters);
  equations.forEach(({ regressors }, e) =>
    addBlock(total, blocks[e].places, regressors.places, crossOfColumns(blocks[e].values, regressors.values, weights)),
  );
  return total;
}

export function momentsOf(equations: readonly Equation[], instruments: Instruments, parameters: number): Moments {
  const target = new Float64Array(instruments.list.length);
  instruments.blocks.forEach(({ places, values }, e) =>
    places.forEach((place, i) => (target[place] += dot(values[i], equations[e].outcome))),
  );
  return { equations, instruments, slopes: crossMoments(equations, instruments, parameters), target };
}

const combine = ({ places, values }: SparseColumns, coefficients: Float64Array, units: number): Float64Array =>
  combineColumns(values, gather(coefficients, places), units);

/** For each of `size` columns, every unit's sum over the equations of that column times `factors`. */
function unitSums(blocks: readonly SparseColumns[], factors: Columns, size: number): Float64Array[] {
  const sums = range(size).map(() => new Float64Array(factors[0].length));
  blocks.forEach(({ places, values }, e) =>
    places.forEach((place, i) => addProductsInPlace(sums[place], values[i], factors[e])),
  );
  return sums;
}

export function addProductsInPlace(target: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let unit = 0; unit < target.length; unit++) target[unit] += a[unit] * b[unit];
}

export interface Step {
  readonly coefficients: Float64Array;
  /** M = (X'Z A Z'X)^-1 and B = M X'Z A. */
  readonly bread: Matrix;
  readonly influence: Matrix;
  /** The minimised criterion, and A Z'e. */
  readonly criterion: number;
  readonly weightedMoments: Float64Array;
  /** For each equation, over the units. */
  readonly residuals: Columns;
}

/** Minimises the criterion for the weight matrix `root`' `root`. */
export function gmmStep({ equations, slopes, target }: Moments, root: Matrix): Step {
  const whitened = multiply(root, slopes);
  const { coefficients, residuals, dropped, inverseGram } = leastSquares(whitened, multiplyVector(root, target));
  if (dropped.length > 0) {
    throw new InputError(
      'The instruments do not identify every coefficient, as when there are fewer units than parameters or a regressor is unrelated to all of them. ' +
        'Use fewer regressors, drop the period effects, or take one step.',
    );
  }
  return {
    coefficients,
    bread: inverseGram,
    influence: multiply(inverseGram, crossProduct(whitened, root)),
    criterion: dot(residuals, residuals),
    weightedMoments: crossVector(root, residuals),
    residuals: equations.map(({ outcome, regressors }) => {
      const left = outcome.slice();
      addScaledInPlace(left, -1, combine(regressors, coefficients, left.length));
      return left;
    }),
  };
}

/** For each instrument, each unit's Z_i'e_i. */
export const unitMoments = ({ instruments }: Moments, { residuals }: Step): Columns =>
  unitSums(instruments.blocks, residuals, instruments.list.length);

/** R such that R'R is the inverse of `covariance`, or else its Moore-Penrose inverse when scaled to a unit diagonal. */
export function weightRoot(covariance: Matrix): { root: Matrix; singular: boolean } {
  const factor = pivotedCholesky(covariance, 100 * SINGULAR).rank === covariance.rows && cholesky(covariance);
  if (factor) return { root: forwardSolveMatrix(factor, identity(covariance.rows)), singular: false };
  const scales = diagonal(covariance).map((variance) => (variance > 0 ? 1 / Math.sqrt(variance) : 0));
  const { values, vectors } = symmetricEigen(scaleRows(scaleColumns(covariance, scales), scales));
  const kept = range(values.length).filter((place) => values[place] > SINGULAR * values[0]);
  const directions = scaleColumns(transpose(submatrix(vectors, undefined, kept)), scales);
  return {
    root: scaleRows(
      directions,
      kept.map((place) => 1 / Math.sqrt(values[place])),
    ),
    singular: kept.length < values.length,
  };
}

/**
 * Windmeijer's (2005) covariance, which allows for the second step's weights depending on the first step's estimate.
 * `scores` are the first step's unit moments, and `firstCovariance` its robust covariance.
 */
export function windmeijer(
  { equations, instruments, slopes }: Moments,
  second: Step,
  scores: Columns,
  firstCovariance: Matrix,
): Matrix {
  const { weightedMoments, influence, bread } = second;
  const units = scores[0].length;
  const rowWeights = instruments.blocks.map((block) => combine(block, weightedMoments, units));
  const derivative = add(
    crossMoments(equations, instruments, slopes.cols, combineColumns(scores, weightedMoments)),
    crossOfColumns(
      scores,
      unitSums(
        equations.map(({ regressors }) => regressors),
        rowWeights,
        slopes.cols,
      ),
    ),
  );
  const correction = multiply(influence, derivative);
  const half = multiply(correction, bread);
  return add(add(bread, add(half, transpose(half))), sandwich(correction, firstCovariance));
}
