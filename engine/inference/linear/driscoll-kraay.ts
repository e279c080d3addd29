import { fromColumns, type Matrix, matrix, rowOf, scale, symmetrized } from '../../numerics/matrix';
import { crossProduct, sandwich } from '../../numerics/products';
import { addScaledInPlace } from '../../numerics/vector';
import { type Grouping, levelSums } from '../../panel/absorb';
import { levelSizes } from '../../panel/absorb/levels';
import type { LinearFit } from './fit';
import { weightedResiduals } from './sandwich';

/** The periods that have a row. */
export const periodsInUse = (period: Grouping): number => levelSizes(period).filter((size) => size > 0).length;

/**
 * Driscoll and Kraay (1998): a Newey-West sum over the periods' total scores, with fixest's small-sample factor.
 * Period codes are places in time, so an empty period still counts as a step. The fit must have no indicators.
 */
export function driscollKraay(fit: LinearFit, period: Grouping, lags: number): Matrix {
  const errors = weightedResiduals(fit.residuals, fit.weights);
  const scores = fromColumns(
    fit.columns.map((column) => levelSums(period, column, errors)),
    period.count,
  );
  const smoothed = matrix(scores.rows, scores.cols);
  for (let t = 0; t < scores.rows; t++) {
    for (let s = Math.max(0, t - lags); s <= Math.min(scores.rows - 1, t + lags); s++) {
      addScaledInPlace(rowOf(smoothed, t), 1 - Math.abs(t - s) / (lags + 1), rowOf(scores, s));
    }
  }
  const periods = periodsInUse(period);
  const factor = (periods / (periods - 1)) * ((fit.rows - 1) / (fit.rows - fit.parameters));
  return scale(sandwich(fit.columnMap, symmetrized(crossProduct(scores, smoothed))), factor);
}
