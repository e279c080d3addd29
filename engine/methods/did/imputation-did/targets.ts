import { squaresOf } from '../../../inference/linear/independent-columns';
import { crossVector, multiplyVector } from '../../../numerics/products';
import { addScaledInPlace, dot, sum, tabulate } from '../../../numerics/vector';
import { levelSums } from '../../../panel/absorb';
import type { Cell } from '../event-timing';
import type { Imputation } from './impute';

/** A weighted mean of the treated rows' effects. */
export interface Target {
  readonly estimate: number;
  readonly observations: number;
  /** Each cluster's sum of the row's weight in the estimate times its residual; zeros where that is all rounding. */
  readonly scores: Float64Array;
}

/** Each cell's mean effect under the squares of the row weights (Borusyak, Jaravel and Spiess 2024, theorem 3). */
function cellMeans({ fit, sample: { weights } }: Imputation, cellOf: Int32Array, cells: number): Float64Array {
  const [sums, totals] = [new Float64Array(cells), new Float64Array(cells)];
  for (let row = 0; row < cellOf.length; row++) {
    if (cellOf[row] < 0) continue;
    const square = weights ? weights[row] ** 2 : 1;
    sums[cellOf[row]] += square * fit.residuals[row];
    totals[cellOf[row]] += square;
  }
  return sums.map((total, cell) => total / totals[cell]);
}

/** Z (Z_0'W_0 Z_0)^- Z_1' shares: how the mean prediction moves with each untreated outcome, before its weight. */
function predictionWeights({ fit }: Imputation, shares: Float64Array): Float64Array {
  const { absorber, factors, columns, columnRoot } = fit;
  const moved = absorber.predict(absorber.solve(factors.map((factor) => levelSums(factor, shares))));
  const slopes = crossVector(
    columnRoot,
    multiplyVector(
      columnRoot,
      columns.map((column) => dot(column, shares)),
    ),
  );
  slopes.forEach((slope, j) => addScaledInPlace(moved, slope, columns[j]));
  return moved;
}

/** The function that estimates the mean effect over the treated cells that pass a test. */
export function targetEstimator(
  imputation: Imputation,
  { cells, cellOf }: { readonly cells: readonly Cell[]; readonly cellOf: Int32Array },
  variance: 'bjs' | 'gardner',
): (test: (cell: Cell) => boolean) => Target {
  const { fit, sample } = imputation;
  const { rows, residuals } = fit;
  const [cluster] = sample.clusters;
  const means = cellMeans(imputation, cellOf, cells.length);
  const { centred, raw } = squaresOf(sample.data.numbers('outcome'));
  const rounding = (1e-22 * centred + 1e-28 * raw) / rows;
  return (test) => {
    const chosen = cells.map(test);
    const total = sum(cells.filter(test).map(({ weight }) => weight));
    const shares = tabulate(rows, (row) =>
      cellOf[row] >= 0 && chosen[cellOf[row]] ? (sample.weights?.[row] ?? 1) / total : 0,
    );
    const estimate = dot(shares, residuals);
    const moved = predictionWeights(imputation, shares);
    const scores = new Float64Array(cluster.count);
    let squares = 0;
    for (let row = 0; row < rows; row++) {
      const treated = cellOf[row] >= 0;
      const weight = treated ? shares[row] : -fit.weights![row] * moved[row];
      const centre = !treated ? 0 : variance === 'bjs' ? means[cellOf[row]] : estimate;
      scores[cluster.codes[row]] += weight * (residuals[row] - centre);
      squares += weight * weight;
    }
    if (dot(scores, scores) <= rounding * squares) scores.fill(0);
    return { estimate, scores, observations: sum(cells.filter(test).map((cell) => cell.rows)) };
  };
}
