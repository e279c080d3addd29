import { spectralMap, symmetricEigen, symmetricEigenvalues } from '../../numerics/eigen';
import { add, diagonal, type Matrix, matrix, scaleColumns, scaleRows, subtract } from '../../numerics/matrix';
import { type Columns, gramOfColumns, sandwich } from '../../numerics/products';
import { tabulate } from '../../numerics/vector';
import { createAbsorber, type Effects, type Grouping, isNested } from '../../panel/absorb';
import { rowsByMain } from '../../panel/absorb/layout';
import { crossGroupings, levelSumsOfColumns } from '../../panel/absorb/levels';
import { Tally } from '../../panel/absorb/tally';
import { groupRows } from '../../panel/factor';
import { basisOf } from './basis';
import type { LinearFit } from './fit';

/** Each row's weight times its residual. */
export const weightedResiduals = (residuals: Float64Array, weights?: Float64Array): Float64Array =>
  weights ? tabulate(residuals.length, (row) => weights[row] * residuals[row]) : residuals;

/** The sum of the scores' outer products over clusters, or over rows without one. `errors` are weighted residuals. */
export const scoreMeat = (columns: Columns, errors: Float64Array, cluster?: Grouping): Matrix =>
  cluster
    ? gramOfColumns(levelSumsOfColumns(cluster, columns, errors))
    : gramOfColumns(columns, weightedResiduals(errors, errors));

/** The same for a fit with indicators, over the columns of its `Basis`, of which a cluster touches few. */
function sparseMeat(fit: LinearFit, errors: Float64Array, cluster: Grouping): Matrix {
  const { layout } = fit.absorber;
  const { others, offsets, mainInverse, weights, totals } = layout;
  const main = layout.main!;
  const meat = matrix(totals.length + fit.columns.length, totals.length + fit.columns.length);
  const [score, mainSums] = [new Tally(meat.rows), new Tally(main.count)];
  const addLevels = (row: number, value: number): void => {
    for (let f = 0; f < others.length; f++) score.add(offsets[f] + others[f].codes[row], value);
  };
  // Residuals sum to zero in each main level, so its means matter only where it is split between clusters.
  const byMain = isNested(main, cluster) ? undefined : rowsByMain(layout);
  const { starts, rows } = groupRows(cluster.codes, cluster.count);
  for (let g = 0; g < cluster.count; g++) {
    for (let i = starts[g]; i < starts[g + 1]; i++) {
      const row = rows[i];
      addLevels(row, errors[row]);
      for (let j = 0; j < fit.columns.length; j++) score.add(totals.length + j, errors[row] * fit.columns[j][row]);
      if (byMain) mainSums.add(main.codes[row], errors[row]);
    }
    for (let k = 0; byMain && k < mainSums.size; k++) {
      const level = mainSums.places[k];
      const share = -mainSums.values[level] * mainInverse[level];
      for (let i = byMain.starts[level]; i < byMain.starts[level + 1]; i++) {
        addLevels(byMain.rows[i], share * (weights?.[byMain.rows[i]] ?? 1));
      }
    }
    score.addOuterTo(meat);
    score.clear();
    mainSums.clear();
  }
  return meat;
}

/** A sum over no cluster (the rows), one, or two by inclusion and exclusion (Cameron, Gelbach and Miller 2011). */
export function overClusters(clusters: readonly Grouping[], piece: (cluster?: Grouping) => Matrix): Matrix {
  const [first, second] = clusters;
  return second ? subtract(add(piece(first), piece(second)), piece(crossGroupings(first, second))) : piece(first);
}

/** The sandwich with no small-sample factor: HC0, CR0 or two-way CR0. */
export function plainSandwich(fit: LinearFit, clusters: readonly Grouping[]): Matrix {
  const errors = weightedResiduals(fit.residuals, fit.weights);
  if (!fit.indicators) {
    return sandwich(
      fit.columnMap,
      overClusters(clusters, (cluster) => scoreMeat(fit.columns, errors, cluster)),
    );
  }
  const eachRow = (): Grouping => ({ codes: new Int32Array(fit.rows).map((_, row) => row), count: fit.rows });
  const { directions } = basisOf(fit, fit.absorber.layout, fit.absorber.reduced());
  return sandwich(
    directions,
    overClusters(clusters, (cluster = eachRow()) => sparseMeat(fit, errors, cluster)),
  );
}

/** A two-way covariance with its negative eigenvalues set to zero; undefined when it has none. */
export function clippedCovariance(covariance: Matrix): Matrix | undefined {
  const scales = diagonal(covariance).map((value) => (value ? 1 / Math.sqrt(Math.abs(value)) : 0));
  const least = symmetricEigenvalues(scaleRows(scaleColumns(covariance, scales), scales)).at(-1)!;
  return least < -1e-10 ? spectralMap(symmetricEigen(covariance), (value) => Math.max(0, value)) : undefined;
}

/** The rank of a constant and the fixed effects not nested in a cluster column; zero with no fixed effect. */
export function nonNestedRank({ rows, factors }: Effects, clusters: readonly Grouping[]): number {
  if (factors.length === 0) return 0;
  const crossing = factors.filter((factor) => !clusters.some((cluster) => isNested(factor, cluster)));
  return Math.max(1, createAbsorber({ rows, factors: crossing }).rank);
}
