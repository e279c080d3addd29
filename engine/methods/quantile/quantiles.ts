import { either, list, number, option } from '../../contract/options';
import type { Row, SavedColumn, Scalars, Tables } from '../../contract/result';
import type { Variant } from '../../contract/sensitivity';
import { ascendingSet } from '../../numerics/vector';

// What it takes to fit several quantiles at once.

const share = number({ above: 0, below: 1 });

export const tauOption = option(either({ One: share, Several: list(share, { minLength: 1 }) }), {
  label: 'Quantile',
  help: 'Between 0 and 1; 0.5 is the median. Each of several is fitted on its own.',
  default: 0.5,
});

export type Tau = number | readonly number[];

/** Ascending, without repeats. */
export const quantilesOf = (tau: Tau): number[] => ascendingSet([tau].flat());

export const quantileVariants: Variant[] = [0.1, 0.25, 0.5, 0.75, 0.9].map((tau) => ({
  label: String(tau),
  options: { tau },
}));

export interface QuantileReport {
  readonly tau: number;
  readonly tables: Tables;
  /** Those that vary with the quantile. */
  readonly scalars: Scalars;
}

export const quantileRows = (reports: readonly QuantileReport[]): Row[] =>
  reports.map(({ tau, scalars }) => ({ term: String(tau), ...scalars }));

/** For a list of quantiles, terms get the prefix `tau:` and the scalars become the table `quantiles`. */
export function joinQuantiles(tau: Tau, reports: readonly QuantileReport[]): { tables: Tables; scalars: Scalars } {
  if (typeof tau === 'number') return { tables: reports[0].tables, scalars: reports[0].scalars };
  const tables: Record<string, Row[]> = { quantiles: quantileRows(reports) };
  for (const one of reports) {
    for (const [name, rows = []] of Object.entries(one.tables)) {
      const joined = (tables[name] ??= []);
      for (const row of rows) {
        const named = row.label ?? (row.term.includes(':') ? undefined : row.term);
        joined.push({ ...row, term: `${one.tau}:${row.term}`, label: named && `${named}, τ = ${one.tau}` });
      }
    }
  }
  return { tables, scalars: {} };
}

/** Names saved columns after their quantile: `factor1_q90`. */
export const columnsAt = (tau: number, columns: readonly SavedColumn[]): SavedColumn[] =>
  columns.map((column) => ({
    ...column,
    name: `${column.name}_q${String(Number((100 * tau).toPrecision(12))).replace(/\W/g, '_')}`,
    label: `${column.label}, quantile ${tau}`,
  }));
