import type { Workspace } from '../../../contract/context';
import { gaussianCritical } from '../../../inference/gaussian-bands';
import type { EstimateRow } from '../../../inference/rows';
import { normalCdf, tQuantile } from '../../../numerics/distributions';
import { type Matrix, submatrix } from '../../../numerics/matrix';
import { ascendingSet, sum } from '../../../numerics/vector';
import { countDistinct } from '../event-timing';
import type { EventFit } from './fit';

/** Adds simultaneous bands: the normal critical value's probability, read on each row's own t distribution. */
export async function withBands(
  rows: readonly EstimateRow[],
  covariance: Matrix,
  level: number,
  workspace: Workspace,
): Promise<{ rows: readonly EstimateRow[]; criticalValue?: number }> {
  const estimable = [...rows.keys()].filter((place) => rows[place].se !== undefined);
  if (estimable.length === 0) return { rows };
  const criticalValue = await gaussianCritical(submatrix(covariance, estimable, estimable), level, workspace);
  const banded = rows.map((row) => {
    if (row.se === undefined) return row;
    const margin = -tQuantile(normalCdf(-criticalValue), row.df ?? Infinity) * row.se;
    return { ...row, bandLower: row.estimate - margin, bandUpper: row.estimate + margin };
  });
  return { rows: banded, criticalValue };
}

/** The estimates and the references in time order, each with what stands behind it. */
export function eventTable({ design, sample, contrasts }: EventFit, estimates: readonly EstimateRow[]): EstimateRow[] {
  const { cells, cellOf } = design;
  const times = ascendingSet(cells.map(({ reportedAs }) => reportedAs));
  const places = cells.map(({ reportedAs }) => times.indexOf(reportedAs));
  const units = countDistinct(sample.data.factor('unit'), times.length, (row) =>
    cellOf[row] < 0 ? -1 : places[cellOf[row]],
  );
  return times.map((time, place) => {
    const row = estimates[contrasts.times.indexOf(time)];
    const behind = cells.filter(({ reportedAs, term }) => reportedAs === time && (row || term < 0));
    const binned = behind.some(({ eventTime }) => eventTime !== time);
    return {
      ...(row ?? { term: String(time), estimate: 0, reference: true }),
      ...(binned && { label: `${time < 0 ? '≤' : '≥'} ${time}` }),
      observations: sum(behind.map(({ rows }) => rows)),
      units: units[place],
      cohorts: new Set(behind.map(({ start }) => start)).size,
      ...(binned && { binned }),
    };
  });
}
