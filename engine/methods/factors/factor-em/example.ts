import { Random } from '../../../numerics/random';
import { dot, range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

const SECTORS = ['Output', 'Employment', 'Orders', 'Prices', 'Wages', 'Credit'];
const YEARS = 60;

/** Indicators driven by three persistent factors. A few start late, and one value in ten is lost. */
export function economicIndicators(): Table {
  const random = Random.seeded(2021);
  const factors = [random.normals(3)];
  for (let t = 1; t < YEARS; t++) factors.push(factors[t - 1].map((last) => 0.6 * last + 0.8 * random.normal()));
  const records = SECTORS.flatMap((sector, s) =>
    range(6).flatMap((region) => {
      const loadings = [1, s < 3 ? 0.7 : -0.5, s % 2 ? 0.55 : -0.55].map((typical) => typical + 0.25 * random.normal());
      const start = region === 5 ? 8 + 2 * s : 0;
      return factors.map((now, t) => {
        const growth = Math.round(100 * (2 + dot(loadings, now) + 0.7 * random.normal())) / 100;
        const lost = t < start || (region > 0 && random.uniform() < 0.1);
        return { indicator: `${sector} ${region + 1}`, year: 1961 + t, growth: lost ? null : growth };
      });
    }),
  );
  return tableOfRecords(records, { growth: 'Annual growth (%)' });
}
