import { attempt, InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { combineColumns } from '../../../numerics/products';
import { dot, gather, sum } from '../../../numerics/vector';
import { clusterSums } from '../cells/clusters';
import type { Score } from '../cells/score';
import type { Cells, Comparison } from './cells';
import { fitMatching } from './matching';
import { isMatching, type Options } from './options';
import type { RollingPanel } from './prepare';
import { fitWeighting } from './weighting';

export interface CellFit {
  /** NaN when the cell failed. */
  readonly estimate: number;
  readonly treated: number;
  readonly controls: number;
  readonly failure?: string;
  /** Contributions summed by cluster; matching has none, and gives `se` instead. */
  readonly sums?: Float64Array;
  readonly se?: number;
}

export interface ComparisonFit {
  readonly cells: readonly CellFit[];
  readonly score?: Score;
  /** Under matching, the error for the units' mean outcome over the comparison's treated cells. */
  readonly meanSe?: number;
}

function fitOne(
  panel: RollingPanel,
  { cells }: Cells,
  comparison: Comparison,
  options: Options,
  notes: Notes,
): ComparisonFit {
  const { units, sample, outcomes } = comparison;
  const counts = { treated: sum(sample.treated), controls: units.length - sum(sample.treated) };
  const fit = attempt((): ComparisonFit => {
    if (isMatching(options)) {
      const raw = panel.rawCovariates.map((column) => gather(column, units));
      const { score, estimate } = fitMatching(sample, raw, options, notes);
      const after = outcomes.filter((_, at) => cells[comparison.cells[at]].period >= cells[comparison.cells[at]].start);
      const equally = after.map(() => 1 / after.length);
      const meanSe = after.length ? estimate(combineColumns(after, equally)).se : undefined;
      return { score, meanSe, cells: outcomes.map((outcome) => ({ ...estimate(outcome), ...counts })) };
    }
    const { loadings, contributions, score } = fitWeighting(sample, options.estimator);
    const { codes, count, trivial } = panel.clusters;
    const clusterOf = trivial ? units : units.map((unit) => codes[unit]);
    const fitOf = (outcome: Float64Array): CellFit => ({
      estimate: dot(loadings, outcome),
      sums: clusterSums(contributions(outcome), clusterOf, count),
      ...counts,
    });
    return { score, cells: outcomes.map(fitOf) };
  });
  return fit instanceof InputError
    ? { cells: outcomes.map(() => ({ estimate: NaN, failure: fit.message, ...counts })) }
    : fit;
}

/** One for each comparison; their cells, taken in order, are all the cells in order. */
export const fitComparisons = (panel: RollingPanel, built: Cells, options: Options, notes: Notes): ComparisonFit[] =>
  built.comparisons.map((comparison) => fitOne(panel, built, comparison, options, notes));
