import type { Notes } from '../../../contract/notes';
import type { LinearFit } from '../../../inference/linear/fit';
import { scoreMeat, weightedResiduals } from '../../../inference/linear/sandwich';
import { isClustered, type VarianceChoice } from '../../../inference/linear/variance';
import { chiSquareRow, type TestRow } from '../../../inference/linear/wald';
import { cholesky, forwardSolve, forwardSolveMatrix, pivotedCholesky } from '../../../numerics/cholesky';
import { crossOfColumns, multiplyVector } from '../../../numerics/products';
import { leastSquares } from '../../../numerics/qr';
import { dot } from '../../../numerics/vector';
import { partialledColumns, type Stages } from './stages';

/** Hansen's J and Sargan's test that the instruments agree. */
export function overidentificationRows(
  stages: Stages,
  fit: LinearFit,
  { vcov, clusters }: VarianceChoice,
  notes: Notes,
): TestRow[] {
  const { instruments, endogenous, weights, absorber } = stages;
  const df = instruments.kept.length - endogenous.length;
  if (df === 0) notes.convention('With as many instruments as endogenous regressors, their validity cannot be tested.');
  if (df === 0 || fit.perfect) return [];
  const moments = crossOfColumns(instruments.basis, [fit.residuals], weights).data;
  const projected = multiplyVector(instruments.inverseRoot, moments);
  const sargan = chiSquareRow(
    'sargan',
    ((fit.rows - absorber.rank) * dot(projected, projected)) / fit.squares.residual,
    df,
  );
  if (vcov === 'iid') return [sargan];
  notes.convention('Sargan’s test assumes independent errors of equal variance; Hansen’s does not.');

  const used = isClustered(vcov) ? clusters : [];
  const meat = used.length < 2 && scoreMeat(instruments.basis, weightedResiduals(fit.residuals, weights), used[0]);
  const factor = meat && pivotedCholesky(meat).rank === meat.rows && cholesky(meat);
  if (!factor) {
    notes.warn(
      `Hansen’s test is left out: ${meat ? 'the covariance of the moments is singular, as with too few clusters' : 'it takes one cluster column'}.`,
    );
    return [sargan];
  }
  // Measured from the 2SLS estimate, the second step is a small least-squares problem.
  const slopes = forwardSolveMatrix(factor, crossOfColumns(instruments.basis, partialledColumns(endogenous), weights));
  const { residuals } = leastSquares(slopes, forwardSolve(factor, moments));
  return [chiSquareRow('hansen', dot(residuals, residuals), df), sargan];
}
