import { dot, extent, gather, median, standardDeviation, sum, tabulate } from '../numerics/vector';
import { isTimeFormat } from '../panel/dates';
import { factorOf, groupRows, rankValues } from '../panel/factor';
import type { Column, NumberColumn } from '../panel/table';

/** Rows that agree in some columns, numbered in the sorted order of those columns. */
export interface Groups {
  /** -1 for a row with a missing key. */
  readonly codes: Int32Array;
  readonly count: number;
  readonly firstRows: Int32Array;
}

/** With `keepMissing`, a missing value is a key like any other. */
export function groupsOf(keys: readonly Column[], rows: number, keepMissing = false): Groups {
  let codes: Int32Array = new Int32Array(rows);
  let count = Math.min(1, rows);
  for (const key of keys) {
    const [outer, inner] = [codes, factorOf(key)];
    const ranked = rankValues(
      tabulate(rows, (row) =>
        outer[row] < 0 || (inner.codes[row] < 0 && !keepMissing)
          ? NaN
          : outer[row] * (inner.count + 1) + inner.codes[row] + 1,
      ),
    );
    [codes, count] = [ranked.codes, ranked.distinct.length];
  }
  const firstRows = new Int32Array(count);
  for (let row = rows - 1; row >= 0; row--) if (codes[row] >= 0) firstRows[codes[row]] = row;
  return { codes, count, firstRows };
}

/** Whether a column has one value, or none, in all rows of each group. */
export function isConstantIn(column: Column, { codes, firstRows }: Groups): boolean {
  const cells = column.kind === 'text' ? factorOf(column).codes : column.values;
  return codes.every((code, row) => code < 0 || Object.is(cells[row], cells[firstRows[code]]));
}

export type Statistic = 'mean' | 'median' | 'sd' | 'sum' | 'count' | 'min' | 'max';

/** Exact for a group of equal values, so that a cohort or a 0/1 treatment survives averaging. */
function centre(values: Float64Array, weights?: Float64Array): number {
  if (values.every((value) => value === values[0])) return values[0];
  return weights ? dot(values, weights) / sum(weights) : sum(values) / values.length;
}

const STATISTICS: Record<Statistic, (values: Float64Array, weights?: Float64Array) => number> = {
  mean: centre,
  median,
  sd: (values) => standardDeviation(values),
  sum: (values, weights) => (weights ? dot(values, weights) : sum(values)),
  count: (values) => values.length,
  min: (values) => extent(values)[0],
  max: (values) => extent(values)[1],
};

/** One value for each group, passing over missing values. Weights apply to the mean and the sum. */
export function summarise(
  column: NumberColumn,
  groups: Groups,
  statistic: Statistic,
  weights?: Float64Array,
): NumberColumn {
  const { name, label, values, format, spelling } = column;
  // Rows that take no part go to one further group.
  const codes = groups.codes.map((code, row) =>
    code < 0 || Number.isNaN(values[row]) || (weights && !(weights[row] > 0)) ? groups.count : code,
  );
  const { starts, rows } = groupRows(codes, groups.count + 1);
  const [ordered, orderedWeights] = [gather(values, rows), weights && gather(weights, rows)];
  const summary = tabulate(groups.count, (group) => {
    const [start, end] = [starts[group], starts[group + 1]];
    if (start === end) return statistic === 'count' ? 0 : NaN;
    return STATISTICS[statistic](ordered.subarray(start, end), orderedWeights?.subarray(start, end));
  });
  const staysTime = isTimeFormat(format) && !['sd', 'sum', 'count'].includes(statistic);
  return { kind: 'number', name, label, values: summary, ...(staysTime && { format, spelling }) };
}
