import { InputError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { choleskySolveMatrix, orderedCholesky } from '../../../numerics/cholesky';
import { add, copyOf, fromColumns, type Matrix, matrix, rowOf, subtract, transpose } from '../../../numerics/matrix';
import { crossProduct, crossVector, gram, multiply } from '../../../numerics/products';
import { centred, mean, ones } from '../../../numerics/vector';
import type { FactorPanel } from './panel';

/** The rows of one group, as a view. */
export function rowsOfGroup({ groupStarts }: FactorPanel, { cols, data }: Matrix, group: number): Matrix {
  const [from, to] = [groupStarts[group], groupStarts[group + 1]];
  return matrix(to - from, cols, data.subarray(from * cols, to * cols));
}

export function groupMean(panel: FactorPanel, values: Matrix, group: number): Float64Array {
  const own = rowsOfGroup(panel, values, group);
  return crossVector(own, new Float64Array(own.rows).fill(1 / own.rows));
}

/** Subtracts from each row its mean over the first `count` columns. */
export function lessEarlyMeans(values: Matrix, count: number): Matrix {
  const result = copyOf(values);
  for (let row = 0; row < result.rows; row++) {
    const own = rowOf(result, row);
    const level = mean(own.subarray(0, count));
    for (let col = 0; col < own.length; col++) own[col] -= level;
  }
  return result;
}

/** The panel with period effects, trends and unit effects removed. */
export interface Transformed {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  /** Units by (the constant, the trend covariates); it may have no column. */
  readonly z: Matrix;
  /** Z (Z'Z)^-1 over the never treated: each one's pull on the period effects. */
  readonly pull: Matrix;
  /** Takes the residuals on z, fitted among the never treated, of the first rows of all units. */
  residualize(values: Matrix): Matrix;
}

/** Brown and Butts (2025), (15) to (18) and (D1). */
export function transform(panel: FactorPanel, twoWay: boolean): Transformed {
  const units = panel.y.rows;
  const z = fromColumns(twoWay ? [ones(units), ...panel.trends.map(centred)] : panel.trends, units);
  const never = rowsOfGroup(panel, z, 0);
  const factor = orderedCholesky(gram(never));
  if (factor.dropped.length) {
    const name = panel.names.trendCovariates[factor.dropped[0] - Number(twoWay)];
    throw new InputError(
      name === undefined
        ? 'No never-treated unit is left.'
        : `The trend covariate ${quoted(name)} is constant, or collinear with the others, among the never treated. Remove it.`,
    );
  }
  const pull = z.cols ? transpose(choleskySolveMatrix(factor, transpose(never))) : never;
  const residualize = (values: Matrix): Matrix => {
    if (z.cols === 0) return values;
    const leading = matrix(values.rows, z.cols, z.data.subarray(0, values.rows * z.cols));
    return subtract(values, multiply(leading, crossProduct(pull, rowsOfGroup(panel, values, 0))));
  };
  const remove = (values: Matrix): Matrix =>
    twoWay ? lessEarlyMeans(residualize(values), panel.prePeriods) : residualize(values);
  return { y: remove(panel.y), x: panel.x.map(remove), z, pull, residualize };
}

/** y - X beta */
export const lessCovariates = (y: Matrix, x: readonly Matrix[], slopes: ArrayLike<number>): Matrix =>
  x.reduce((rest, covariate, place) => add(rest, covariate, -slopes[place]), y);
