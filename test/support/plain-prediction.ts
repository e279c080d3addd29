import { Matrix } from 'ml-matrix';
import { mean } from '../../engine/numerics/vector';
import { blend, minus, ones, plainLongRun, plainOls } from './plain-weights';

interface Settings {
  variance?: string;
  kernel?: string;
  lags?: number;
  postVariance?: string;
  /** Where the regressors are read; by default their later means. */
  point?: number[];
}

/** A least-squares counterfactual with an intercept, and its standard error from the full sandwich. */
export function plainPrediction(y: number[], regressors: number[][], start: number, settings: Settings = {}) {
  const { variance = 'hac', kernel = 'bartlett', lags, postVariance = 'effects' } = settings;
  const columns = [ones(y.length), ...regressors];
  const { coefficients, residuals, rss, x, bread } = plainOls(
    columns.map((column) => column.slice(0, start)),
    y.slice(0, start),
  );
  const gaps = minus(y, blend(columns, coefficients));
  const longRun = (scores: Matrix) =>
    plainLongRun(scores, variance === 'hac' ? (lags ?? Math.floor(scores.rows ** 0.25)) : 0, kernel === 'bartlett');
  const covariance =
    variance === 'iid'
      ? bread().mul(rss / start)
      : bread()
          .mmul(longRun(x.clone().mulColumnVector(residuals)))
          .mmul(bread());
  const point = Matrix.rowVector([
    1,
    ...(settings.point ?? regressors.map((column) => mean(column.slice(start, y.length)))),
  ]);
  const later = gaps.slice(start);
  const noise = postVariance === 'effects' ? later.map((gap) => gap - mean(later)) : residuals;
  const variancePost = longRun(Matrix.columnVector(noise)).get(0, 0) / (noise.length * later.length);
  const se = Math.sqrt(point.mmul(covariance).mmul(point.transpose()).get(0, 0) + variancePost);
  return { coefficients, covariance, gaps, estimate: mean(later), se };
}
