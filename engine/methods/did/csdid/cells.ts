import type { Workspace } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { dot } from '../../../numerics/vector';
import { type Clusters, clusterSums } from '../cells/clusters';
import { fitComparison, gatherComparison, type Scores } from './comparison';
import type { Options } from './options';
import type { Plan } from './plan';
import type { Study } from './study';

/** One entry for each cell, except `scores`, which has one for each comparison. */
export interface CellFits {
  /** NaN for a cell that failed. */
  readonly estimates: Float64Array;
  readonly failures: readonly (string | undefined)[];
  readonly counts: readonly ({ treated: number; controls: number } | undefined)[];
  /** Contributions summed by cluster; zeros for a failed or a reference cell. */
  readonly sums: readonly Float64Array[];
  readonly scores: readonly Scores[];
}

function countUnits(
  study: Study,
  units: Int32Array,
  cohort: number,
  stacked: boolean,
): { treated: number; controls: number } {
  const distinct = stacked && study.sample !== 'crossSections' ? Int32Array.from(new Set(units)) : units;
  let treated = 0;
  for (let i = 0; i < distinct.length; i++) if (study.cohortOfUnit[distinct[i]] === cohort) treated++;
  return { treated, controls: distinct.length - treated };
}

/** Without `clusters`, only the estimates are computed. */
export function fitCells(
  study: Study,
  { cells, comparisons }: Plan,
  estimator: Options['estimator'],
  clusters?: Clusters,
  workspace?: Workspace,
): CellFits {
  const estimates = Float64Array.from(cells, ({ now, base }) => (now === base ? 0 : NaN));
  const failures = cells.map((): string | undefined => undefined);
  const counts = cells.map((): CellFits['counts'][number] => undefined);
  const sums = new Array<Float64Array>(cells.length).fill(new Float64Array(clusters?.count ?? 0));
  const scores = comparisons.map((comparison, done) => {
    workspace?.progress('Cohort-period effects', done / comparisons.length);
    const data = gatherComparison(study, comparison, cells);
    const fit = attempt(() => fitComparison(data, estimator));
    const count = countUnits(study, data.units, comparison.cohort, comparison.stacked);
    const codes = clusters && (clusters.trivial ? data.units : data.units.map((unit) => clusters.codes[unit]));
    let outcome: Float64Array | undefined;
    for (const place of comparison.cells) {
      counts[place] = count;
      if (fit instanceof InputError) {
        failures[place] = fit.message;
        continue;
      }
      outcome = data.outcome(cells[place], outcome);
      estimates[place] = dot(fit.estimator.loadings, outcome);
      if (codes) sums[place] = clusterSums(fit.estimator.contributions(outcome), codes, clusters.count);
    }
    return fit instanceof InputError ? {} : fit.scores;
  });
  return { estimates, failures, counts, sums, scores };
}
