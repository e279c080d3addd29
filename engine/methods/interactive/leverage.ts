import { type Matrix, matrix, rowOf } from '../../numerics/matrix';
import { multiply, multiplyTransposed } from '../../numerics/products';
import { type Blocks, outerSquares } from './blocks';
import { earlierPeriods, zerosLike } from './grid';

const stacked = ({ size, data }: Blocks, count: number): Matrix => matrix(count, size * size, data);

/** f_t'H_i⁻¹f_t in each cell. */
export const unitLeverage = (inverses: Blocks, factors: Matrix, units: number): Matrix =>
  multiplyTransposed(stacked(inverses, units), outerSquares(factors));

/** λ_i'H_t⁻¹λ_i in each cell. */
export const periodLeverage = (inverses: Blocks, loadings: Matrix, periods: number): Matrix =>
  multiplyTransposed(outerSquares(loadings), stacked(inverses, periods));

export interface Lags {
  readonly bandwidth: number;
  /** Each period's place on the time grid. */
  readonly positions: readonly number[];
  /** The T_i of the small-sample factor T_i / (T_i − j). */
  readonly lengthOf: (unit: number) => number;
}

/** Σ_j T_i/(T_i − j) (f_{t−j}'H_i⁻¹f_t) e_{i,t−j} in each cell: how past errors feed back into a regressor. */
export function laggedLeverage(errors: Matrix, factors: Matrix, inverses: Blocks, lags: Lags): Matrix {
  const { rows: periods, cols: size, data: f } = factors;
  const result = zerosLike(errors);
  const blocks = stacked(inverses, errors.rows);
  const earlier = Array.from({ length: Math.min(lags.bandwidth, periods) }, (_, j) =>
    earlierPeriods(lags.positions, j + 1),
  );
  for (let i = 0; i < errors.rows && size > 0 && earlier.length > 0; i++) {
    const [length, e, own] = [lags.lengthOf(i), rowOf(errors, i), rowOf(result, i)];
    const solved = multiply(factors, matrix(size, size, rowOf(blocks, i))).data;
    for (let lag = 1; lag <= earlier.length && lag < length; lag++) {
      for (let t = 0; t < periods; t++) {
        const s = earlier[lag - 1][t];
        if (s < 0) continue;
        let leverage = 0;
        for (let k = 0; k < size; k++) leverage += f[s * size + k] * solved[t * size + k];
        own[t] += (length / (length - lag)) * leverage * e[s];
      }
    }
  }
  return result;
}
