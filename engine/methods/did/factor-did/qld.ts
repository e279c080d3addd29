import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { cholesky, choleskySolveMatrix, forwardSolveMatrix, orderedCholesky } from '../../../numerics/cholesky';
import { chiSquareTail } from '../../../numerics/distributions';
import { symmetricPower } from '../../../numerics/eigen';
import {
  diagonal,
  fromColumns,
  identity,
  type Matrix,
  matrix,
  scale,
  scaleColumns,
  submatrix,
  toColumns,
  transpose,
} from '../../../numerics/matrix';
import { crossVector, gram, multiply, multiplyTransposed, multiplyVector, rowGram } from '../../../numerics/products';
import { svd } from '../../../numerics/svd';
import { dot, norm, range, standardDeviation } from '../../../numerics/vector';
import { Conditions, lastRows, type Moments } from './moments';
import type { FactorPanel } from './panel';

// Quasi-long differencing: Ahn, Lee and Schmidt (2013), as in Brown and Butts (2025), (9) to (12). The parameters are
// the rows of Theta, then the slopes. With unit effects removed, the first T0 periods sum to zero, so the first period's
// moments repeat the others. They are left out with their row of Theta, which gives what a pseudo-inverse would.

export interface QldSettings {
  readonly twoWay: boolean;
  readonly corrected: boolean;
}

export interface QldFit {
  /** Periods by factors. */
  readonly factors: Matrix;
  readonly slopes: Float64Array;
  readonly test: { readonly statistic: number; readonly df: number; readonly p: number };
  readonly converged: boolean;
  readonly singular: boolean;
  readonly weakInstruments: boolean;
  /** Never-treated units by parameters: each one's contribution to the free rows of Theta and the slopes. */
  influence(): Matrix;
}

function notIdentified(count: number): InputError {
  return new InputError(
    `The instruments cannot identify ${count} factors together with any covariate slopes: among the never treated, the outcome ` +
      'moves with them in fewer ways than that. Use fewer factors, or other instruments.',
  );
}

/** (J'J)^-1 J' */
function leftInverse(jacobian: Matrix, count: number): Matrix {
  const factor = cholesky(gram(jacobian));
  if (!factor) throw notIdentified(count);
  return choleskySolveMatrix(factor, transpose(jacobian));
}

const MAX_UPDATES = 500;

/** Gauss-Newton on the whitened moments, in place. Without covariates they are linear, and one update is exact. */
function minimise(
  conditions: Conditions,
  count: number,
  parameters: Float64Array,
  whiten: (values: Matrix) => Matrix,
): boolean {
  if (parameters.length === 0) return true;
  const objective = (at: Float64Array): number => norm(whiten(conditions.mean(at)).data);
  const size = objective(new Float64Array(parameters.length));
  for (let update = 0; update < MAX_UPDATES; update++) {
    const residual = whiten(conditions.mean(parameters)).data;
    const jacobian = whiten(conditions.jacobian(parameters));
    const step = multiplyVector(leftInverse(jacobian, count), residual);
    const stepped = (length: number): Float64Array => parameters.map((value, place) => value - length * step[place]);
    let length = 1;
    while (length > 1e-9 && objective(stepped(length)) > norm(residual) + 1e-14 * size) length /= 2;
    parameters.set(stepped(length));
    if (conditions.slopes(parameters).length === 0 || norm(multiplyVector(jacobian, step)) <= 1e-11 * size) return true;
  }
  return false;
}

/** Least squares of y on the covariates over all cells. Refuses one with no variation left. */
export function pooledSlopes(
  y: Matrix,
  x: readonly Matrix[],
  raw: readonly Matrix[],
  names: readonly string[],
): { slopes: Float64Array; inverse: Matrix } {
  const design = fromColumns(
    x.map(({ data }) => data),
    y.data.length,
  );
  const sizes = Float64Array.from(raw, ({ data }) => (1e-8 * dot(data, data) * y.data.length) / data.length);
  const products = gram(design);
  const factor = orderedCholesky(
    products,
    undefined,
    diagonal(products).map((own, place) => Math.max(own, sizes[place])),
  );
  if (factor.dropped.length) {
    const lost = listed(factor.dropped.map((place) => quoted(names[place])));
    throw new InputError(
      `No variation is left in ${lost} once effects, factors and other covariates are removed. Remove it, or make it a trend covariate.`,
    );
  }
  const inverse = choleskySolveMatrix(factor, identity(x.length));
  return { slopes: multiplyVector(inverse, crossVector(design, y.data)), inverse };
}

function firstStep(
  moments: Moments,
  count: number,
  slopes: Float64Array,
): { parameters: Float64Array; converged: boolean } {
  const conditions = new Conditions(moments, count, 0);
  const parameters = new Float64Array(conditions.rows * count + slopes.length);
  parameters.set(slopes, conditions.rows * count);
  if (count > 0) {
    const products = conditions.products(parameters);
    const last = lastRows(products, count);
    const factor = cholesky(rowGram(last));
    if (!factor) throw notIdentified(count);
    const theta = choleskySolveMatrix(factor, multiplyTransposed(last, submatrix(products, range(conditions.rows))));
    parameters.set(scale(transpose(theta), -1).data);
  }
  return { parameters, converged: slopes.length === 0 || minimise(conditions, count, parameters, (values) => values) };
}

function weak(moments: Moments, last: Matrix): boolean {
  if (last.rows < 2) return false;
  const { values } = svd(
    scaleColumns(
      last,
      toColumns(moments.w).map((column) => 1 / (standardDeviation(column) || 1)),
    ),
  );
  return values[last.rows - 1] < 1e-3 * values[0];
}

export function fitQld(
  panel: FactorPanel,
  moments: Moments,
  count: number,
  { twoWay, corrected }: QldSettings,
): QldFit {
  const { rows: units, cols: periods } = moments.y;
  const start = moments.x.length
    ? pooledSlopes(moments.y, moments.x, panel.x, panel.names.covariates).slopes
    : new Float64Array();
  const first = firstStep(moments, count, start);
  const conditions = new Conditions(moments, count, Number(twoWay));
  const parameters = first.parameters.slice(twoWay ? count : 0);
  const covariance = scale(gram(conditions.byUnit(parameters)), 1 / units);
  const root = cholesky(covariance, 1e-12);
  const pseudoRoot = root ? undefined : symmetricPower(covariance, -0.5);
  const whiten = (values: Matrix): Matrix => (root ? forwardSolveMatrix(root, values) : multiply(pseudoRoot!, values));
  const converged = minimise(conditions, count, parameters, whiten) && first.converged;

  const factors = matrix(periods, count);
  factors.data.set(parameters.subarray(0, conditions.rows * count), twoWay ? count : 0);
  for (let f = 0; f < count; f++) {
    factors.data[(periods - count + f) * count + f] = -1;
    if (twoWay) for (let t = 1; t < panel.prePeriods; t++) factors.data[f] -= factors.data[t * count + f];
  }
  const residual = whiten(conditions.mean(parameters)).data;
  const df = (periods - count - Number(twoWay && corrected)) * (moments.w.cols - count) - moments.x.length;
  const statistic = df > 0 ? units * dot(residual, residual) : 0;
  return {
    factors,
    slopes: conditions.slopes(parameters),
    test: { statistic, df, p: df > 0 ? chiSquareTail(statistic, df) : 1 },
    converged,
    singular: !root,
    weakInstruments: weak(moments, lastRows(conditions.products(parameters), count)),
    influence() {
      if (parameters.length === 0) return matrix(units, 0);
      const response = multiply(
        leftInverse(whiten(conditions.jacobian(parameters)), count),
        whiten(identity(covariance.rows)),
      );
      return multiplyTransposed(conditions.byUnit(parameters), scale(response, -1 / units));
    },
  };
}
