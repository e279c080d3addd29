import type { Workspace } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { counted } from '../../../contract/wording';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { dot, ones } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import type { Clusters } from '../cells/clusters';
import type { CellFits } from './cells';
import { fitComparison, gatherComparison, type Scores, usesScore } from './comparison';
import { regressionDowndater } from './downdate';
import type { Options } from './options';
import type { Plan } from './plan';
import type { Study } from './study';

interface Deletions {
  readonly study: Study;
  readonly plan: Plan;
  readonly estimator: Options['estimator'];
  readonly estimates: Float64Array;
  readonly scores: readonly Scores[];
  readonly clusterOfUnit: Int32Array;
  readonly clusters: number;
  /** Each comparison's deletions are cut into this many pieces of work. */
  readonly pieces: number;
}

/** The estimates of one comparison's cells without a given cluster. */
function deleter(input: Deletions, which: number): (cluster: number) => ArrayLike<number> {
  const { study, plan, estimator, clusterOfUnit } = input;
  const comparison = plan.comparisons[which];
  const data = gatherComparison(study, comparison, plan.cells);
  const outcomes = comparison.cells.map((place) => data.outcome(plan.cells[place]));
  const unchanged = comparison.cells.map((place) => input.estimates[place]);
  const { starts, rows } = groupRows(
    data.units.map((unit) => clusterOfUnit[unit]),
    input.clusters,
  );
  const scored = usesScore(estimator, study.covariateNames);
  // A comparison that is empty or singular stays so with fewer rows; one that lacks overlap may gain it.
  if (!scored && Number.isNaN(unchanged[0])) return () => unchanged;
  const downdate = scored ? undefined : regressionDowndater(data.sample, outcomes);

  function refit(deleted: Int32Array): number[] {
    const present = ones(rows.length);
    for (const row of deleted) present[row] = 0;
    const fit = attempt(() => fitComparison(data, estimator, input.scores[which], present));
    return outcomes.map((outcome) => (fit instanceof InputError ? NaN : dot(fit.estimator.loadings, outcome)));
  }

  return (cluster) => {
    if (starts[cluster] === starts[cluster + 1]) return unchanged;
    const deleted = rows.subarray(starts[cluster], starts[cluster + 1]);
    return downdate?.(deleted) ?? refit(deleted);
  };
}

function pieceAt({ clusters, pieces }: Deletions, index: number): { which: number; from: number; to: number } {
  const boundary = (piece: number): number => Math.floor((piece * clusters) / pieces);
  return { which: Math.floor(index / pieces), from: boundary(index % pieces), to: boundary((index % pieces) + 1) };
}

const deletePiece = defineTask('csdid.jackknife', (input: Deletions) => {
  let open: { which: number; without: ReturnType<typeof deleter> } | undefined;
  return (index) => {
    const { which, from, to } = pieceAt(input, index);
    if (open?.which !== which) open = { which, without: deleter(input, which) };
    const width = input.plan.comparisons[which].cells.length;
    const estimates = new Float64Array((to - from) * width);
    for (let cluster = from; cluster < to; cluster++) estimates.set(open.without(cluster), (cluster - from) * width);
    return estimates;
  };
});

/** Roughly what one thread gets through in an hour: refitted observations times their cost in cross-products. */
const HOUR_OF_REFITS = 1e12;

function requireAffordable(plan: Plan, fits: CellFits, clusters: Clusters, covariates: number): void {
  const work = plan.comparisons.reduce((total, { cells }) => {
    const { treated, controls } = fits.counts[cells[0]]!;
    return total + Math.min(clusters.count, treated + controls) * (treated + controls) * (40 + (covariates + 1) ** 2);
  }, 0);
  if (work < HOUR_OF_REFITS) return;
  throw new InputError(
    `Refitting every propensity score without each of ${counted(clusters.count, 'cluster')} would take hours. With this many ` +
      'clusters the bootstrap is reliable; or cluster more coarsely, or use the outcome regression ("reg").',
    [{ label: 'Use the bootstrap', patch: { options: { inference: 'bootstrap' } } }],
  );
}

/** Clusters by cells: each cell's estimate without each cluster, NaN where it then fails. */
export async function cellsWithoutEachCluster(
  study: Study,
  plan: Plan,
  fits: CellFits,
  estimator: Options['estimator'],
  clusters: Clusters,
  workspace: Workspace,
): Promise<Matrix> {
  const scored = usesScore(estimator, study.covariateNames);
  if (scored) requireAffordable(plan, fits, clusters, study.covariateNames.length);
  const pieces = scored ? Math.min(clusters.count, Math.ceil(100 / plan.comparisons.length)) : 1;
  const { estimates, scores } = fits;
  const input = {
    study,
    plan,
    estimator,
    estimates,
    scores,
    clusterOfUnit: clusters.codes,
    clusters: clusters.count,
    pieces,
  };
  const outputs = await workspace.map(deletePiece, input, plan.comparisons.length * pieces, { label: 'Jackknife' });
  const without = matrix(clusters.count, plan.cells.length);
  outputs.forEach((output, index) => {
    const { which, from, to } = pieceAt(input, index);
    const { cells } = plan.comparisons[which];
    for (let cluster = from, at = 0; cluster < to; cluster++) {
      for (const place of cells) without.data[cluster * without.cols + place] = output[at++];
    }
  });
  return without;
}
