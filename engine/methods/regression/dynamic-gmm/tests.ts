import type { Notes } from '../../../contract/notes';
import { chiSquareRow, type TestRow } from '../../../inference/linear/wald';
import { twoSidedP } from '../../../numerics/distributions';
import { type Matrix, submatrix } from '../../../numerics/matrix';
import { type Columns, multiply, multiplyVector, quadraticForm } from '../../../numerics/products';
import { leastSquares } from '../../../numerics/qr';
import { dot, gather, range, sum } from '../../../numerics/vector';
import { addProductsInPlace, type Moments, type Step, weightRoot } from './gmm';

/** Arellano and Bond's (1991) test for correlation of the differenced residuals `order` periods apart. */
export function autocorrelationRows(
  { equations }: Moments,
  step: Step,
  scores: Columns,
  covariance: Matrix,
  order: number,
  notes: Notes,
): TestRow[] {
  const products = new Float64Array(scores[0].length);
  const onRegressors = new Float64Array(covariance.rows);
  let pairs = 0;
  equations.forEach(({ period, inLevels, present, regressors }, e) => {
    const earlier = equations.findIndex((other) => !other.inLevels && other.period === period - order);
    if (inLevels || earlier < 0) return;
    const lagged = step.residuals[earlier];
    pairs += dot(present, equations[earlier].present);
    addProductsInPlace(products, lagged, step.residuals[e]);
    regressors.places.forEach((place, i) => (onRegressors[place] += dot(lagged, regressors.values[i])));
  });
  const throughEstimate = multiplyVector(
    step.influence,
    scores.map((score) => dot(score, products)),
  );
  const variance =
    dot(products, products) - 2 * dot(onRegressors, throughEstimate) + quadraticForm(covariance, onRegressors);
  if (pairs === 0 || !(variance > 0)) {
    const reason =
      pairs === 0 ? 'no unit has differenced rows that far apart' : 'its estimated variance is not positive';
    notes.warn(`The test for autocorrelation of order ${order} is left out: ${reason}.`);
    return [];
  }
  const statistic = sum(products) / Math.sqrt(variance);
  return [{ term: `ar${order}`, statistic, p: twoSidedP(statistic) }];
}

/** The difference in Hansen's statistic made by the lagged differences that instrument the level rows. */
export function levelsRows(
  { instruments, slopes, target }: Moments,
  momentCovariance: Matrix,
  hansen: number,
  notes: Notes,
): TestRow[] {
  const others = range(instruments.list.length).filter((place) => !instruments.list[place].forLevels);
  const removed = instruments.list.length - others.length;
  if (removed === 0) return [];
  if (others.length < slopes.cols) {
    notes.warn('The test of the level instruments is left out: the model is not identified without them.');
    return [];
  }
  const { root } = weightRoot(submatrix(momentCovariance, others, others));
  const { residuals } = leastSquares(
    multiply(root, submatrix(slopes, others)),
    multiplyVector(root, gather(target, others)),
  );
  const statistic = hansen - dot(residuals, residuals);
  if (statistic >= -1e-8) return [chiSquareRow('levels', Math.max(0, statistic), removed)];
  notes.warn(
    'The test of the level instruments has no p-value: its statistic is negative, as it can be when the covariance of the ' +
      'moments is singular. Collapse the instruments or limit their depth.',
  );
  return [{ term: 'levels', statistic, df1: removed }];
}

export function noteTestResults(tests: readonly TestRow[], notes: Notes): void {
  const [hansen, ar2] = ['hansen', 'ar2'].map((name) => tests.find(({ term }) => term === name)?.p ?? NaN);
  if (hansen < 0.05)
    notes.warn(
      'Hansen’s test rejects the instruments. Treat more regressors as endogenous, or start the instrument lags deeper.',
    );
  if (hansen > 0.9)
    notes.warn(
      'Hansen’s p-value is above 0.9, which often means too many instruments and is not a pass. Collapse them or limit their depth.',
    );
  if (ar2 < 0.05)
    notes.warn(
      'The differenced residuals have second-order autocorrelation, so lag 2 is not a valid instrument. Start the instrument lags one deeper.',
    );
}
