import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { cholesky, choleskyInverse, choleskySolveMatrix, orderedCholesky } from '../../../numerics/cholesky';
import { entry, fromRows, type Matrix, rowOf, scale, submatrix, subtract, transpose } from '../../../numerics/matrix';
import {
  crossProduct,
  gram,
  gramOfColumns,
  multiply,
  multiplyTransposed,
  multiplyVector,
  sandwich,
} from '../../../numerics/products';
import { dot, product, range, sum } from '../../../numerics/vector';
import { membersOf } from '../membership';
import { type Components, netOutcome, principalComponents, rowSquares } from './components';
import type { Model, Start } from './descent';

export interface GroupFit extends Components {
  readonly members: readonly number[];
  readonly residuals: Matrix;
  readonly ssr: number;
}

export function fitGroups(model: Model, { labels, ranks, slopes }: Start): GroupFit[] {
  const s = netOutcome(model, slopes);
  return membersOf(labels).map((members, group) => {
    const block = submatrix(s, members);
    const { factors, loadings } = principalComponents(block, ranks[group]);
    const residuals = subtract(block, multiplyTransposed(loadings, factors));
    return { members, factors, loadings, residuals, ssr: dot(residuals.data, residuals.data) };
  });
}

export const degreesOfFreedom = ({ y, x }: Model, ranks: readonly number[], sizes: ArrayLike<number>): number =>
  y.data.length - x.length - sum(ranks.map((d, j) => d * (y.cols + sizes[j] - d)));

/** One covariate's Z in one group, and its share b + c of the bias of Theorem 4. */
function project(covariate: Matrix, { members, factors, loadings, residuals }: GroupFit): { z: Matrix; bias: number } {
  const x = submatrix(covariate, members);
  const periods = x.cols;
  const moments = cholesky(gram(loadings));
  if (!moments) {
    throw new InputError(
      'A group has fewer factors than were asked for, so its fit is not unique. Lower "factors" or "dimensions".',
    );
  }
  const dual = transpose(choleskySolveMatrix(moments, transpose(loadings)));
  const offLoadings = (a: Matrix): Matrix => subtract(a, multiply(dual, crossProduct(loadings, a)));
  const offFactors = subtract(x, multiplyTransposed(scale(multiply(x, factors), 1 / periods), factors));
  const across = offLoadings(x);
  const reach = multiplyTransposed(dual, factors);
  const [byUnit, byPeriod] = [rowSquares(residuals), rowSquares(transpose(residuals))];
  let bias = 0;
  for (let i = 0; i < x.rows; i++) {
    for (let t = 0; t < periods; t++) {
      bias += entry(reach, i, t) * (entry(across, i, t) * byUnit[i] + entry(offFactors, i, t) * byPeriod[t]);
    }
  }
  return { z: offLoadings(offFactors), bias: bias / periods };
}

const stack = (blocks: readonly Matrix[]): Float64Array =>
  fromRows(blocks.flatMap((block) => range(block.rows).map((i) => rowOf(block, i)))).data;

/** The covariance of the slopes, and what the bias correction adds to them. */
export function inferSlopes(
  model: Model,
  names: readonly string[],
  groups: readonly GroupFit[],
  df: number,
  kind: 'iid' | 'robust' | 'cluster',
): { covariance: Matrix; correction: Float64Array } {
  const { rows: units, cols: periods } = model.y;
  const parts = model.x.map((covariate) => groups.map((group) => project(covariate, group)));
  const z = parts.map((own) => stack(own.map((part) => part.z)));
  const e = stack(groups.map(({ residuals }) => residuals));
  const normal = gramOfColumns(z);
  const factor = orderedCholesky(normal);
  const lost = names.filter(
    (_, l) => !factor.kept.includes(l) || entry(normal, l, l) <= 1e-10 * dot(model.x[l].data, model.x[l].data),
  );
  if (lost.length) {
    throw new InputError(
      `The factors and the other covariates absorb ${listed(lost.map(quoted))}: the covariates are collinear once the ` +
        'factors are removed, and their matrix is singular. Remove a covariate or use fewer factors.',
    );
  }
  const bread = choleskyInverse(factor);
  const biases = parts.map((own) => sum(own.map(({ bias }) => bias)));
  const correction = multiplyVector(bread, biases);
  if (kind === 'iid') return { covariance: scale(bread, dot(e, e) / df), correction };
  const scores = z.map((column) => product(column, e));
  if (kind === 'robust')
    return { covariance: scale(sandwich(bread, gramOfColumns(scores)), e.length / df), correction };
  const totals = scores.map((column) =>
    Float64Array.from(range(units), (i) => sum(column.subarray(i * periods, (i + 1) * periods))),
  );
  return { covariance: scale(sandwich(bread, gramOfColumns(totals)), units / (units - 1)), correction };
}
