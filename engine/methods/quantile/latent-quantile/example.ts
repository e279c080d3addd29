import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

const YEARS = 24;

const twoPlaces = (value: number): number => Math.round(100 * value) / 100;

/** Two covariates shift all of growth, leverage widens it, and two do nothing. One hidden cycle hits firms unequally. */
export function firmGrowth(): Table {
  const random = Random.seeded(2023);
  const cycle = range(YEARS).map((t) => Math.sin(t / 1.5) + 0.4 * random.normal());
  const records = range(30).flatMap((i) => {
    const exposure = 8 + 4 * random.normal();
    return range(YEARS).map((t) => {
      const [investment, exports, advertising, cash] = random.normals(4).map(twoPlaces);
      const leverage = twoPlaces(3.4 * (random.uniform() - 0.5));
      const noise = (4 + 2 * leverage) * random.normal();
      const growth = twoPlaces(3 + 3 * investment + 1.5 * exports + exposure * cycle[t] + noise);
      const firm = `Firm ${String(i + 1).padStart(2, '0')}`;
      return {
        firm,
        year: 2000 + t,
        growth,
        investment,
        exports,
        leverage,
        advertising,
        cash,
        gdp: twoPlaces(2 + 1.5 * cycle[t] + 0.5 * Math.cos(5 * t)),
      };
    });
  });
  return tableOfRecords(records, { growth: 'Sales growth (%)', gdp: 'GDP growth' });
}
