import { type Result, runSpec, type Spec, type Table, tableOf } from '../../engine';
import { Random } from '../../engine/numerics/random';
import { range, tabulate } from '../../engine/numerics/vector';

export type Series = ArrayLike<number>;

/** A long table from units-by-periods arrays. Units count from 0 and periods from 1; `starts` count untreated periods. */
export function longTable(
  y: readonly Series[],
  starts: readonly number[],
  others: Record<string, readonly Series[]> = {},
): Table {
  const periods = y[0].length;
  const cells = (value: (unit: number, t: number) => number) =>
    tabulate(y.length * periods, (at) => value(Math.floor(at / periods), at % periods));
  return tableOf({
    id: cells((unit) => unit),
    t: cells((_, t) => t + 1),
    d: cells((unit, t) => Number(t >= (starts[unit] ?? periods))),
    ...Object.fromEntries(
      Object.entries({ y, ...others }).map(([name, rows]) => [name, cells((unit, t) => rows[unit][t])]),
    ),
  });
}

export const donorColumns = { outcome: 'y', unit: 'id', time: 't', treatment: 'd' };

/** Units by periods: a level, a trend and a random factor, each with its own loading, plus noise. */
export function factorSeries(units: number, periods: number, seed = 1): number[][] {
  const random = Random.seeded(seed);
  const factor = random.normals(periods);
  return range(units).map(() => {
    const [level, slope, loading] = [10 + 2 * random.normal(), 0.3 * random.uniform(), 2 * random.uniform()];
    return range(periods).map((t) => level + slope * t + loading * factor[t] + 0.5 * random.normal());
  });
}

/** Runs `method` on a `longTable`. */
export const runner =
  (method: string, settings = {}) =>
  (table: Table, options: Spec['options'] = {}, columns: Spec['columns'] = {}, seed = 1) =>
    runSpec({ method, columns: { ...donorColumns, ...columns }, options, seed }, table, settings);

export const fieldOf = (result: Result, table: string, field = 'estimate') =>
  (result.tables[table] ?? []).map((row) => row[field] as number);

export const effectOf = (result: Result) => result.tables.effect![0] as Record<string, number>;
