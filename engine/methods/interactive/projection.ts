import { InputError } from '../../contract/errors';
import { listed, quoted } from '../../contract/wording';
import { choleskyInverse, orderedCholesky } from '../../numerics/cholesky';
import { entry, type Matrix } from '../../numerics/matrix';
import { crossProduct, gramOfColumns, multiply, multiplyTransposed } from '../../numerics/products';
import { dot } from '../../numerics/vector';
import { cellsOf, sideBySide, times } from './grid';
import { newtonSystem } from './newton-system';
import type { LowRank } from './structure';

/**
 * Weighted least squares residuals on a_i'f_t + λ_i'b_t, with a and b free (Czarnowske and Stammann, eq. 8).
 * Cells of zero weight come back as zero.
 */
export function residualMaker(weights: Matrix, basis: LowRank, tolerance = 1e-12): (values: Matrix) => Matrix {
  const { loadings, factors } = basis;
  const system = newtonSystem({ weights, loadings, factors });
  return (values) => {
    const weighted = times(weights, values);
    const right = {
      slopes: new Float64Array(0),
      units: multiply(weighted, factors),
      periods: crossProduct(weighted, loadings),
    };
    const { units, periods } = system.solve(right, tolerance, 1e-27 * dot(weighted.data, values.data));
    const result = multiplyTransposed(sideBySide(units, loadings), sideBySide(factors, periods));
    const [data, given, w] = [result.data, values.data, weights.data];
    for (let i = 0; i < data.length; i++) data[i] = w[i] === 0 ? 0 : given[i] - data[i];
    return result;
  };
}

const subject = (names: readonly string[]): string =>
  `${listed(names.map(quoted), 20)} ${names.length > 1 ? 'are' : 'is'}`;

export const sumsOfSquares = (variables: readonly Matrix[]): number[] => variables.map(({ data }) => dot(data, data));

/** Refuses regressors that the additive effects wipe out, naming them all at once, and collinear ones. */
export function requireVariation(names: readonly string[], raw: readonly Matrix[], swept: readonly Matrix[]): void {
  const before = sumsOfSquares(raw);
  const moments = gramOfColumns(cellsOf(swept));
  const absorbed = names.filter((_, k) => !(entry(moments, k, k) > 1e-20 * before[k]));
  if (absorbed.length) {
    throw new InputError(
      `${subject(absorbed)} absorbed by the additive effects: no variation is left once they are removed. ` +
        'Drop what is constant within units or within periods, or use fewer effects.',
    );
  }
  const collinear = orderedCholesky(moments).dropped.map((k) => names[k]);
  if (collinear.length) {
    throw new InputError(`${subject(collinear)} collinear with the other regressors. Drop one of each collinear set.`);
  }
}

/** W⁻¹. Refuses regressors of which the factors leave next to nothing, judged against the sums of squares `before`. */
export function invertInformation(information: Matrix, names: readonly string[], before: ArrayLike<number>): Matrix {
  const factor = orderedCholesky(information, 1e-10, before);
  if (factor.dropped.length === 0) return choleskyInverse(factor);
  throw new InputError(
    `${subject(factor.dropped.map((k) => names[k]))} absorbed by the factors, so the covariance is singular. ` +
      'A low-rank regressor cannot be told from a factor: drop it, or use fewer factors.',
  );
}
