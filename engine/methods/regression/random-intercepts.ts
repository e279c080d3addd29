import { brentRoot } from '../../numerics/brent';
import { cholesky, forwardSolveMatrix } from '../../numerics/cholesky';
import { add, diagonal, fromColumns, rowOf, transpose } from '../../numerics/matrix';
import { type Columns, gram, gramOfColumns } from '../../numerics/products';
import { dot, range, sum, tabulate } from '../../numerics/vector';
import { type Grouping, levelSums } from '../../panel/absorb';
import { addEffectsInPlace, levelSizes } from '../../panel/absorb/levels';

// Errors with a random intercept in each group: their covariance is proportional to I + ratio 11'.

export function groupMeans(groups: Grouping, values: Float64Array): Float64Array {
  const [means, sizes] = [levelSums(groups, values), levelSizes(groups)];
  for (let group = 0; group < means.length; group++) means[group] /= sizes[group];
  return means;
}

/** Group means for use as a regressor: zeros where they are only rounding, as for a column that is already demeaned. */
export function regressorMeans(groups: Grouping, values: Float64Array): Float64Array {
  const means = groupMeans(groups, values);
  return dot(means, means) / means.length > (1e-20 * dot(values, values)) / values.length ? means : means.fill(0);
}

/** The share of each group's mean that generalised least squares takes out. */
export function demeaningShares(groups: Grouping, ratio: number): Float64Array {
  const sizes = levelSizes(groups);
  return tabulate(groups.count, (group) => 1 - 1 / Math.sqrt(1 + sizes[group] * ratio));
}

/** `values` less each group's share of its mean; by default all of it. */
export function demeaned(groups: Grouping, values: Float64Array, shares?: Float64Array): Float64Array {
  const taken = groupMeans(groups, values);
  if (shares) for (let group = 0; group < taken.length; group++) taken[group] *= shares[group];
  const left = values.slice();
  addEffectsInPlace(left, groups, taken, -1);
  return left;
}

/**
 * The variance ratio that maximises the restricted likelihood; undefined when that grows without bound.
 * `columns` must be independent, and `residuals` are from least squares on them.
 */
export function restrictedLikelihoodRatio(
  groups: Grouping,
  columns: Columns,
  residuals: Float64Array,
): number | undefined {
  const all = [...columns, residuals];
  const within = gramOfColumns(all.map((values) => demeaned(groups, values)));
  const means = fromColumns(all.map((values) => groupMeans(groups, values)));
  const sizes = new Float64Array(levelSizes(groups));
  // The last pivot is the residual sum of squares, which enters the likelihood N - K times.
  const multiples = tabulate(all.length, (j) => (j < columns.length ? 1 : residuals.length - columns.length));

  /** Minus twice the profiled log likelihood, and its derivative. */
  function deviance(ratio: number): { value: number; slope: number } {
    const weights = sizes.map((size) => size / (1 + size * ratio));
    const factor = cholesky(add(within, gram(means, weights)), 0);
    if (!factor) return { value: NaN, slope: NaN };
    const whitened = forwardSolveMatrix(factor, transpose(means));
    const losses = tabulate(all.length, (j) => sum(rowOf(whitened, j).map((value, g) => (value * weights[g]) ** 2)));
    return {
      value:
        2 * dot(multiples, diagonal(factor.lower).map(Math.log)) + sum(sizes.map((size) => Math.log1p(size * ratio))),
      slope: sum(weights) - dot(multiples, losses),
    };
  }

  // The slope's zeros are found to full precision, where the flat minimum itself would give half the digits.
  const grid = [0, ...range(33).map((step) => 10 ** (step / 2 - 6))];
  const slopes = grid.map((ratio) => deviance(ratio).slope);
  const minima = grid.flatMap((ratio, i) => {
    if (i === 0) return slopes[0] >= 0 ? [0] : [];
    if (!(slopes[i - 1] < 0 && slopes[i] >= 0)) return [];
    return [brentRoot((at) => deviance(at).slope, grid[i - 1], ratio, 1e-13 * ratio)!.x];
  });
  return minima.sort((a, b) => deviance(a).value - deviance(b).value)[0];
}
