import { Random } from '../../numerics/random';
import { type Table, tableOf } from '../../panel/table';

/**
 * A simulated wage subsidy: 240 counties in 40 states, 2010-2017. Six states adopt it in each of 2013, 2015 and 2016.
 * It raises log employment by 0.04 in the first year and by 0.02 more in each later one.
 */
export function countySubsidies(): Table {
  const random = Random.seeded(1);
  const columns = ['county', 'state', 'year', 'first_year', 'subsidy', 'log_jobs', 'log_pop', 'income_growth'] as const;
  const rows: number[][] = [];
  for (let state = 1; state <= 40; state++) {
    const firstYear = [2013, 2015, 2016][Math.floor((state - 1) / 6)] ?? 0;
    const stateShocks = random.normals(8);
    const counties = 3 + ((state * 5) % 4) * 2;
    for (let county = 1; county <= counties; county++) {
      const logPop = 10 + (firstYear ? 0.2 : 0) + random.normal();
      const level = logPop - 1 + 0.3 * random.normal();
      for (let year = 2010; year <= 2017; year++) {
        const treated = firstYear > 0 && year >= firstYear;
        const growth = 2 + random.normal();
        const noise = 0.02 * stateShocks[year - 2010] + 0.04 * random.normal();
        const effect = treated ? 0.04 + 0.02 * (year - firstYear) : 0;
        const logJobs = level + 0.01 * (year - 2010) + 0.01 * growth + effect + noise;
        rows.push([1000 * state + county, state, year, firstYear, Number(treated), logJobs, logPop, growth]);
      }
    }
  }
  const fourDecimals = (value: number): number => Math.round(value * 1e4) / 1e4;
  return tableOf(
    Object.fromEntries(columns.map((name, place) => [name, rows.map((row) => fourDecimals(row[place]))])),
    {
      first_year: 'First year of the subsidy',
      subsidy: 'Subsidy in force',
      log_jobs: 'Log employment',
      log_pop: 'Log population in 2010',
      income_growth: 'Income growth (%)',
    },
  );
}
