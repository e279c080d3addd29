import type { Procedure } from '../../contract/sensitivity';
import { counted, percent, quoted } from '../../contract/wording';
import { dot, extent, groupSums, median, ones, range, sum } from '../../numerics/vector';
import { type Scene, treatedRows } from './scene';

/** What decides whether a procedure keeps its size. */
export interface ClusterFacts {
  readonly name: string;
  readonly count: number;
  /** The number of equal clusters that would be as informative: Kish's formula on their sizes. */
  readonly effective: number;
  readonly largestShare: number;
  /** Absent without a treatment. */
  readonly treated?: number;
  /** The treated clusters' median size over the others'. */
  readonly sizeRatio: number;
  readonly prePeriods?: number;
  /** The smaller side of the comparison, in clusters. */
  readonly scarce: number;
}

export function clusterFacts(scene: Scene): ClusterFacts | undefined {
  const { data, cluster, timing } = scene;
  if (!cluster) return undefined;
  const [sizeRole] = ['size', 'weights'].filter((role) => data.has(role));
  const rowSizes = sizeRole ? data.numbers(sizeRole).map((size) => size || 0) : ones(data.rows);
  const sizes = groupSums(rowSizes, cluster.codes, cluster.count);
  const treatment = treatedRows(scene);
  const exposure = treatment && groupSums(treatment, cluster.codes, cluster.count);
  const side = (treated: boolean): number[] =>
    range(cluster.count)
      .filter((code) => exposure![code] > 0 === treated)
      .map((code) => sizes[code]);
  const [treated, controls] = exposure ? [side(true), side(false)] : [];
  // With staggered adoption or mixed clusters, treated clusters serve as controls too.
  const sharesControls = !timing || timing.group !== cluster || (timing.cohorts.length > 1 && !controls?.length);
  return {
    name: cluster.name,
    count: cluster.count,
    effective: sum(sizes) ** 2 / dot(sizes, sizes),
    largestShare: extent(sizes)[1] / sum(sizes),
    treated: treated?.length,
    sizeRatio: treated?.length && controls?.length ? median(treated) / median(controls) : 1,
    prePeriods: timing?.cohorts[0],
    scarce: Math.min(treated?.length ?? cluster.count, sharesControls ? Infinity : controls!.length),
  };
}

export function describeClusters({ name, count, effective, largestShare, treated }: ClusterFacts): string {
  const sizes =
    effective > 0.9 * count
      ? 'about equal in size'
      : `unequal: the largest holds ${percent(largestShare)} of the data, and together they are worth about ${Math.round(effective)} equal ones`;
  return `There are ${counted(count, 'cluster')} of ${quoted(name)}${treated === undefined ? '' : `, ${treated} of them treated`}. They are ${sizes}.`;
}

/** Why the design puts a procedure in doubt, by the rules of thumb of the simulation studies; undefined if it does not. */
export function caution(needs: Procedure['needs'], facts: ClusterFacts | undefined): string | undefined {
  if (!facts) return undefined;
  const { count, effective, treated = 0, scarce, sizeRatio, prePeriods = Infinity } = facts;
  const few = `only ${counted(scarce, scarce === treated ? 'treated cluster' : treated ? 'untreated cluster' : 'cluster')}`;
  const controls = count - treated;
  switch (needs) {
    case 'independence':
      return 'Ignores correlation over time or within clusters, so it is usually too short.';
    case 'manyClusters':
      if (scarce < 8) return `Tends to be too short with ${few}.`;
      if (count < 40) return `Tends to be too short with only ${count} clusters.`;
      return effective < 30 ? 'Tends to be too short with clusters this unequal.' : undefined;
    case 'severalTreated':
      return scarce < 6 ? `Can be far too short or too long with ${few}.` : undefined;
    case 'alikeClusters':
      if (controls < 20) return `Coarse with only ${counted(controls, 'untreated cluster')} to learn from.`;
      return sizeRatio < 0.5 || sizeRatio > 2
        ? `Takes clusters to be alike, but the treated are much ${sizeRatio < 1 ? 'smaller' : 'larger'}.`
        : undefined;
    case 'modelledVariance':
      return controls < 24 ? `Rough with only ${counted(controls, 'untreated cluster')} to learn from.` : undefined;
    case 'manyPeriods':
      return prePeriods < 20 ? `Rough with only ${counted(prePeriods, 'period')} before treatment.` : undefined;
    default:
      return undefined;
  }
}
