import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted } from '../../../contract/wording';
import type { Columns } from '../../../numerics/products';
import { groupSums, norm, sum } from '../../../numerics/vector';
import { rankValues } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { perUnit } from '../../../panel/panel-index';

/** The independent groups among the units of a sample. */
export interface Clusters {
  /** The column's name, for messages. */
  readonly name: string;
  /** One for each unit. */
  readonly codes: Int32Array;
  readonly count: number;
  /** Each unit is its own cluster, with its own place as its code. */
  readonly trivial: boolean;
  /** A row of the frame that belongs to each cluster. */
  readonly rows: Int32Array;
  term(cluster: number): string;
  display(cluster: number): string;
}

/**
 * `unitRows` holds one row of each unit in the sample. The default cluster is the unit in a panel, and the row
 * otherwise. Refuses a cluster that changes within a unit, and a single cluster.
 */
export function clustersOf(data: Frame, unitRows: Int32Array, panel: boolean): Clusters {
  if (!data.has('cluster')) {
    const unit = panel ? data.factor('unit') : undefined;
    const rowName = (cluster: number): string => data.describeRow(unitRows[cluster]);
    return {
      name: unit?.name ?? 'row',
      codes: unitRows.map((_, place) => place),
      count: unitRows.length,
      trivial: true,
      rows: unitRows,
      term: unit ? (cluster) => unit.labels[unit.codes[unitRows[cluster]]] : rowName,
      display: unit ? (cluster) => unit.display(unit.codes[unitRows[cluster]]) : rowName,
    };
  }
  const factor = data.factor('cluster');
  if (panel) perUnit(data.factor('unit'), factor.codes, factor.name);
  const { codes, distinct } = rankValues(new Float64Array(unitRows.map((row) => factor.codes[row])));
  if (distinct.length < 2) {
    throw new InputError(
      `${quoted(factor.name)} has only one cluster, and a single cluster gives no standard error. Choose a finer one.`,
    );
  }
  const rows = new Int32Array(distinct.length);
  codes.forEach((code, place) => (rows[code] = unitRows[place]));
  return {
    name: factor.name,
    codes,
    count: distinct.length,
    trivial: false,
    rows,
    term: (cluster) => factor.labels[distinct[cluster]],
    display: (cluster) => factor.display(distinct[cluster]),
  };
}

/**
 * Contributions summed by cluster. Where one cluster holds all the weight they cancel, and what is left, which is rounding
 * or the last step of a score that runs to zero, is returned as zeros.
 */
export function clusterSums(contributions: Float64Array, codes: Int32Array, count: number): Float64Array {
  const sums = groupSums(contributions, codes, count);
  return norm(sums) < 1e-7 * norm(contributions) ? sums.fill(0) : sums;
}

export const sumByCluster = ({ codes, count, trivial }: Clusters, values: Float64Array): Float64Array =>
  trivial ? values : clusterSums(values, codes, count);

/** Rows have no id in cross-sections; ordering them by content keeps random draws independent of the file's order. */
export const sortedByContent = (rows: Int32Array, columns: Columns): Int32Array =>
  rows.slice().sort((a, b) => {
    for (const column of columns) if (column[a] !== column[b]) return column[a] < column[b] ? -1 : 1;
    return 0;
  });

/** 1 for each cluster that holds a treated unit. */
export function treatedClusters({ codes, count }: Clusters, isTreated: (unit: number) => boolean): Uint8Array {
  const treated = new Uint8Array(count);
  for (let unit = 0; unit < codes.length; unit++) if (isTreated(unit)) treated[codes[unit]] = 1;
  return treated;
}

/** The thresholds are where normal intervals fail in Karim, Nielsen, MacKinnon and Webb (2026), Table 3. */
export function warnOfFewClusters(
  clusters: Clusters,
  isTreated: (unit: number) => boolean,
  advice: string,
  notes: Notes,
): void {
  const treated = sum(treatedClusters(clusters, isTreated));
  if (clusters.count >= 40 && treated >= 8) return;
  notes.warn(
    `With ${counted(clusters.count, 'cluster')}, ${treated} of them treated, these intervals are likely too narrow. ${advice}`,
  );
}

/** For each cohort, its units' weights summed by cluster: the contributions of its size. */
export function sizeContributions(
  clusters: Clusters,
  cohortOfUnit: Int32Array,
  weights: Float64Array,
  cohorts: number,
): Float64Array[] {
  const columns = Array.from({ length: cohorts }, () => new Float64Array(clusters.count));
  for (let unit = 0; unit < weights.length; unit++) {
    if (cohortOfUnit[unit] < cohorts) columns[cohortOfUnit[unit]][clusters.codes[unit]] += weights[unit];
  }
  return columns;
}

/**
 * A chi-square test of q cells of a cohort that spans n clusters is in effect Hotelling's test read against the wrong
 * table. Below about four clusters a cell, it rejects a true null well over twice too often.
 */
export function warnOfOversizedTest(
  clusters: Clusters,
  cohortOfUnit: Int32Array,
  testedCohorts: readonly number[],
  notes: Notes,
): void {
  const thin = [...new Set(testedCohorts)].some((cohort) => {
    const spanned = sum(treatedClusters(clusters, (unit) => cohortOfUnit[unit] === cohort));
    return spanned < 4 * testedCohorts.filter((other) => other === cohort).length;
  });
  if (thin) {
    notes.warn(
      'The joint test of the leads rejects far too often here, because a cohort spans few clusters for its number of leads. Judge them from the plot.',
    );
  }
}
