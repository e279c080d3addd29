import { orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { addScaledInPlace, dot, variance } from '../../../numerics/vector';
import { balancedLeastSquares } from '../../interactive/principal-fit';
import { basisOf, demeanInPlace } from './completion';
import type { Grid, Learned, Model } from './model';

/** The never-treated rows, if the factors come from them alone and none has a hole. */
export function balancedControls({ y, starts }: Grid, { estimator }: Model): number[] | undefined {
  if (estimator !== 'gsynth') return undefined;
  const controls: number[] = [];
  for (let i = 0; i < y.rows; i++) {
    if (starts[i] < y.cols) continue;
    if (rowOf(y, i).includes(NaN)) return undefined;
    controls.push(i);
  }
  return controls.length ? controls : undefined;
}

/** With no holes, means sweep out the effects and only the slopes are iterated. Undefined when the fit fails. */
export function refitBalanced(grid: Grid, controls: number[], model: Model, near: Learned): Learned | undefined {
  const effects = { unitEffects: model.effects !== 'time', timeEffects: model.effects !== 'unit', threshold: 0 };
  const taken = (variable: Matrix): Matrix => submatrix(variable, controls);
  const [y, x] = [taken(grid.y), grid.x.map(taken)];
  const reference = x.map(({ data }) => data.length * variance(data, 0) + 1e-14 * dot(data, data));
  const [timeEffects, ...covariateMeans] = [y, ...x].map((variable) => demeanInPlace(variable, effects));
  if (orderedCholesky(gramOfColumns(x.map(({ data }) => data)), undefined, reference).dropped.length) return undefined;
  const { slopes, components, iterations, converged } = balancedLeastSquares({ y, x, rank: model.rank }, near.slopes, {
    tolerance: 1e-7,
  });
  if (!converged) return undefined;
  covariateMeans.forEach((means, k) => addScaledInPlace(timeEffects, -slopes[k], means));
  const found = { timeEffects, slopes, singularValues: components.values, iterations };
  return { ...basisOf(components, effects), ...found, periods: near.periods, outcome: 'converged' };
}
