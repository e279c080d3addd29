import { runSpec, type Spec, type Table } from '../../engine';
import { valuesOf, withValues } from './tables';
import { valueAt } from './value-at';

/** Standard errors from the numerical derivative of each row's estimate in each cluster's weight. */
export async function numericalErrors(spec: Spec, table: Table, rows: string[]) {
  const { weights, cluster } = spec.columns as Record<string, string>;
  const step = 1e-5;
  const squares = rows.map(() => 0);
  for (const id of new Set(valuesOf(table, cluster))) {
    const [up, down] = await Promise.all(
      [1 + step, 1 - step].map((factor) =>
        runSpec(
          spec,
          withValues(table, weights, (record) => record[weights] * (record[cluster] === id ? factor : 1)),
        ),
      ),
    );
    rows.forEach(
      (row, place) =>
        (squares[place] += ((valueAt(up, `${row}/estimate`) - valueAt(down, `${row}/estimate`)) / (2 * step)) ** 2),
    );
  }
  return squares.map(Math.sqrt);
}
