import { add, leadingColumns, type Matrix, matrix, subtract } from '../../numerics/matrix';
import { crossProduct, gramOfColumns, multiply, multiplyTransposed, multiplyVector } from '../../numerics/products';
import { addScaledInPlace, dot, tabulate } from '../../numerics/vector';
import { addRidgeInPlace, applyBlocks, invertBlocks, periodBlocks, unitBlocks } from './blocks';
import { addSlopesInPlace, cellsOf, times } from './grid';
import type { LowRank } from './structure';

/** The Hessian of Σ l(x'θ + a_i'f̄_t + λ̄_i'b_t) in the slopes θ, the units' a_i and the periods' b_t. */
export interface Curvature extends LowRank {
  /** l'', zero in the holes. */
  readonly weights: Matrix;
  readonly regressors?: readonly Matrix[];
  /** Added to the block of the slopes. */
  readonly slopeCurvature?: Matrix;
  /** The first `rank` entries of a_i and b_t move λ_i and f_t, which adds the scores l' to their cross derivative. */
  readonly bilinear?: { readonly rank: number; readonly scores: Matrix; readonly ridge: number };
  /** Each diagonal block is inflated by this share of itself (Marquardt). */
  readonly damping?: number;
  readonly unitDamping?: number;
}

export interface Direction {
  readonly slopes: Float64Array;
  readonly units: Matrix;
  readonly periods: Matrix;
}

export interface Solution extends Direction {
  /** False when negative curvature, or the cap on iterations, cut the solve short. */
  readonly complete: boolean;
}

export interface NewtonSystem {
  /** Some unit's or period's own block is not positive semi-definite. */
  readonly indefinite: boolean;
  /** Stops when the squared residual has fallen by `tolerance`², or below `floor`. */
  solve(right: Direction, tolerance: number, floor?: number): Solution;
}

/** target[:, :k] += factor × values, for k columns of values. */
export function addToLeadingInPlace(target: Matrix, values: Matrix, factor: number): Matrix {
  const { rows, cols, data } = values;
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < cols; k++) target.data[i * target.cols + k] += factor * data[i * cols + k];
  return target;
}

type Operator = (vector: Float64Array) => Float64Array;

function conjugateGradients(
  apply: Operator,
  precondition: Operator,
  right: Float64Array,
  tolerance: number,
  floor: number,
): { x: Float64Array; complete: boolean } {
  const x = new Float64Array(right.length);
  const residual = right.slice();
  let direction = precondition(residual);
  let size = dot(residual, direction);
  const goal = Math.max(tolerance ** 2 * size, floor);
  for (let iteration = 0; size > goal; iteration++) {
    const image = apply(direction);
    const curvature = dot(direction, image);
    if (!(curvature > 0) || iteration > 3 * right.length + 50) return { x: iteration ? x : direction, complete: false };
    addScaledInPlace(x, size / curvature, direction);
    addScaledInPlace(residual, -size / curvature, image);
    const next = precondition(residual);
    const nextSize = dot(residual, next);
    addScaledInPlace(next, nextSize / size, direction);
    [direction, size] = [next, nextSize];
  }
  return { x, complete: true };
}

/**
 * Eliminates the units block by block, and solves for the slopes and the periods by preconditioned conjugate
 * gradients: O(NT (rank + slopes)) an iteration, and no matrix of the size of the system.
 */
export function newtonSystem(curvature: Curvature): NewtonSystem {
  const { weights, loadings, factors, regressors = [], slopeCurvature, bilinear } = curvature;
  const { damping = 0, unitDamping = 0 } = curvature;
  const { rank = 0, ridge = 0 } = bilinear ?? {};
  const count = regressors.length;
  const unitInverses = invertBlocks(addRidgeInPlace(unitBlocks(weights, factors), rank, ridge));
  const ownPeriod = addRidgeInPlace(periodBlocks(weights, loadings), rank, ridge);
  const periodInverses = invertBlocks(ownPeriod);
  const solveUnits = (right: Matrix): Matrix => applyBlocks(unitInverses, right, 1 / (1 + unitDamping));

  // Regressors less what each unit's own parameters explain, so that the slopes' block is formed without cancellation.
  const withinUnits = regressors.map((x) =>
    subtract(x, multiplyTransposed(solveUnits(multiply(times(weights, x), factors)), factors)),
  );
  const slopeBlock = gramOfColumns(cellsOf(withinUnits), weights.data);
  const ownSlopes = slopeCurvature ? add(slopeBlock, slopeCurvature) : slopeBlock;
  const slopeInverse = invertBlocks({ size: count, data: ownSlopes.data });

  const slopesIn = (vector: Float64Array): Float64Array => vector.subarray(0, count);
  const periodsIn = (vector: Float64Array): Matrix => matrix(factors.rows, loadings.cols, vector.subarray(count));
  function packed(slopes: Float64Array, periods: Matrix): Float64Array {
    const vector = new Float64Array(count + periods.data.length);
    vector.set(slopes);
    vector.set(periods.data, count);
    return vector;
  }

  /** The weighted change in the index that a move of slopes and periods makes, and its pull on the units. */
  function push(vector: Float64Array): { cells: Matrix; pull: Matrix } {
    const periods = periodsIn(vector);
    // In place, since this runs on every conjugate gradient step.
    const cells = addSlopesInPlace(multiplyTransposed(loadings, periods), regressors, vector);
    const [data, w] = [cells.data, weights.data];
    for (let i = 0; i < data.length; i++) data[i] *= w[i];
    const pull = multiply(cells, factors);
    if (bilinear && rank) addToLeadingInPlace(pull, multiply(bilinear.scores, leadingColumns(periods, rank)), 1);
    return { cells, pull };
  }

  /** The pull on slopes and periods of weighted `cells`, once the units have moved by minus `units`. */
  function pullBack(cells: Matrix, units: Matrix): Float64Array {
    const left = multiplyTransposed(units, factors);
    const [data, given, w] = [left.data, cells.data, weights.data];
    for (let i = 0; i < data.length; i++) data[i] = given[i] - w[i] * data[i];
    const periods = crossProduct(left, loadings);
    if (bilinear && rank) addToLeadingInPlace(periods, crossProduct(bilinear.scores, leadingColumns(units, rank)), -1);
    return packed(
      tabulate(count, (k) => dot(regressors[k].data, data)),
      periods,
    );
  }

  function apply(vector: Float64Array): Float64Array {
    const { cells, pull } = push(vector);
    const image = pullBack(cells, solveUnits(pull));
    const [slopes, periods] = [slopesIn(vector), periodsIn(vector)];
    if (ridge) addToLeadingInPlace(periodsIn(image), leadingColumns(periods, rank), ridge);
    if (slopeCurvature) addScaledInPlace(slopesIn(image), 1, multiplyVector(slopeCurvature, slopes));
    if (damping)
      addScaledInPlace(image, damping, packed(multiplyVector(ownSlopes, slopes), applyBlocks(ownPeriod, periods)));
    return image;
  }

  const precondition: Operator = (vector) =>
    packed(
      applyBlocks(slopeInverse, matrix(1, count, slopesIn(vector))).data,
      applyBlocks(periodInverses, periodsIn(vector)),
    );

  return {
    indefinite: unitInverses.indefinite || periodInverses.indefinite || slopeInverse.indefinite,
    solve(right, tolerance, floor = 0) {
      const reduced = pullBack(matrix(weights.rows, weights.cols), solveUnits(right.units));
      addScaledInPlace(reduced, 1, packed(right.slopes, right.periods));
      const { x, complete } = conjugateGradients(apply, precondition, reduced, tolerance, floor);
      const units = solveUnits(subtract(right.units, push(x).pull));
      return { slopes: slopesIn(x), units, periods: periodsIn(x), complete };
    },
  };
}
