import { attempt, InputError } from '../../../contract/errors';
import { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted, listed, quoted } from '../../../contract/wording';
import { deleteClusters } from '../../../inference/linear/deletion';
import { type LinearFit, selecting } from '../../../inference/linear/fit';
import { isClustered, type VarianceChoice, varianceOf, type VarianceType } from '../../../inference/linear/variance';
import type { EstimateRow } from '../../../inference/rows';
import { entry } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import { isNested, levelSizes } from '../../../panel/absorb/levels';
import { type Factor, levelTerm } from '../../../panel/factor';
import { varianceLabels } from '../declarations';
import { Reporter } from '../reporter';
import { needsOneClusterColumn, withVariance } from '../variance-choice';

/** Among more clusters than this, no single one is worth a row. */
const MOST_LISTED_CLUSTERS = 5000;
/** The table of clusters comes unasked, so it may not take much longer than the fit. */
const MOST_CROSSING_LEVELS = 500;

/** The term at `focus` under each variance that applies. */
export function varianceRows(
  chosen: Reporter,
  choice: VarianceChoice,
  focus: number,
  level: number,
  notes: Notes,
): EstimateRow[] {
  const { fit } = chosen;
  const { clusters } = choice;
  const applies = (vcov: VarianceType): boolean =>
    !isClustered(vcov) ||
    (clusters.length > 0 &&
      clusters.every(({ count }) => count > 1) &&
      (clusters.length === 1 || !needsOneClusterColumn(vcov)));
  return (Object.keys(varianceLabels) as VarianceType[]).filter(applies).flatMap((vcov) => {
    const variant = withVariance(choice, vcov);
    const rows = attempt(() => {
      const variance = vcov === choice.vcov && variant.df === choice.df ? chosen.variance : varianceOf(fit, variant);
      return new Reporter(fit, variance, level, new Notes()).rows([vcov], selecting(fit.coefficients.length, [focus]));
    });
    if (!(rows instanceof InputError)) return rows;
    notes.warn(`The comparison of standard errors leaves out ${vcov}. ${rows.message}`);
    return [];
  });
}

/** Each cluster's size and influence, and the estimate at `focus` without it. */
export function clusterRows(
  fit: LinearFit,
  { vcov }: VarianceChoice,
  cluster: Factor,
  focus: number,
  notes: Notes,
): Row[] {
  const { main, totals } = fit.absorber.layout;
  const crossing = totals.length + (main && !isNested(main, cluster) ? main.count : 0);
  const cheap =
    cluster.count <= MOST_LISTED_CLUSTERS && (crossing <= MOST_CROSSING_LEVELS || needsOneClusterColumn(vcov));
  const deletions = cheap && attempt(() => deleteClusters(fit, cluster));
  if (!deletions || deletions instanceof InputError) {
    notes.convention(
      `The table of clusters is left out for a model this large (${counted(cluster.count, 'cluster')}).`,
    );
    return [];
  }
  const sizes = levelSizes(cluster);
  const rows = range(cluster.count).map((g) => {
    const shift = entry(deletions.shifts, g, focus);
    return {
      ...levelTerm(cluster, g),
      rows: sizes[g],
      leverage: deletions.leverages[g],
      share: entry(deletions.shares, g, focus),
      estimate: Number.isNaN(shift) ? undefined : fit.coefficients[focus] - shift,
    };
  });
  const essential = rows
    .filter(({ estimate }) => estimate === undefined)
    .map(({ label, term }) => quoted(label ?? term));
  if (essential.length)
    notes.warn(`The term of interest cannot be estimated without ${cluster.name} ${listed(essential, 5, 'or')}.`);
  return rows;
}
