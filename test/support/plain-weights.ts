import { inverse, Matrix, solve } from 'ml-matrix';
import { dot, range } from '../../engine/numerics/vector';
import type { Series } from './donor-panel';

const asColumns = (columns: readonly Series[]) => new Matrix(columns.map((column) => Array.from(column))).transpose();

export function plainOls(columns: readonly Series[], y: Series) {
  const x = asColumns(columns);
  const coefficients = solve(x, Matrix.columnVector(Array.from(y)));
  const residuals = x
    .mmul(coefficients)
    .to1DArray()
    .map((fitted, t) => y[t] - fitted);
  return {
    coefficients: coefficients.to1DArray(),
    residuals,
    rss: dot(residuals, residuals),
    x,
    bread: () => inverse(x.transpose().mmul(x)),
  };
}

export const subsetsOf = (count: number) =>
  range(2 ** count).map((mask) => range(count).filter((j) => mask & (1 << j)));

/** Constrained least squares by trying every support: the weights, then the coefficients of `free`. */
export function plainWeights(
  candidates: readonly Series[],
  target: Series,
  { sumToOne = true, ridge = 0, free = [] as Series[] } = {},
) {
  let best = { loss: Infinity, weights: [] as number[], free: [] as number[] };
  for (const support of subsetsOf(candidates.length).slice(1)) {
    const columns = [...support.map((j) => candidates[j]), ...free];
    const system = columns.map((a, i) =>
      columns.map((b, j) => dot(a, b) + (i === j && i < support.length ? ridge : 0)),
    );
    const right = columns.map((a) => dot(a, target));
    if (sumToOne) {
      const ones = columns.map((_, i) => Number(i < support.length));
      system.forEach((row, i) => row.push(ones[i]));
      system.push([...ones, 0]);
      right.push(1);
    }
    const solution = solve(new Matrix(system), Matrix.columnVector(right)).to1DArray();
    const used = solution.slice(0, support.length);
    if (used.some((weight) => weight < 0)) continue;
    const misses = Array.from(target, (value, t) =>
      columns.reduce((left, column, k) => left - solution[k] * column[t], value),
    );
    const loss = dot(misses, misses) + ridge * dot(used, used);
    const weights = candidates.map((_, j) => used[support.indexOf(j)] ?? 0);
    if (loss < best.loss) best = { loss, weights, free: solution.slice(support.length, columns.length) };
  }
  return best;
}

export const blend = (series: readonly Series[], weights: Series) =>
  range(series[0].length).map((t) => series.reduce((total, values, j) => total + weights[j] * values[t], 0));

export const minus = (a: Series, b: Series) => Array.from(a, (value, t) => value - b[t]);

export const ones = (count: number) => new Array<number>(count).fill(1);

/** Σ_s Σ_t k(|s - t|) a_s a_t', with `scores` periods by parameters. */
export function plainLongRun(scores: Matrix, lags: number, bartlett = true) {
  const weight = (gap: number) => (gap > lags ? 0 : bartlett ? 1 - gap / (lags + 1) : 1);
  const kernel = new Matrix(range(scores.rows).map((s) => range(scores.rows).map((t) => weight(Math.abs(s - t)))));
  return scores.transpose().mmul(kernel).mmul(scores);
}
