import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

const MONTHS = 72;

/** A market factor moves the centre of every return, and a volatility factor only its spread. */
export function fundReturns(): Table {
  const random = Random.seeded(2021);
  const market = random.normals(MONTHS).map((shock) => 3 * shock);
  const turbulence = [0];
  for (let t = 1; t < MONTHS; t++) turbulence.push(0.85 * turbulence[t - 1] + 0.3 * random.normal());
  const records = range(60).flatMap((i) => {
    const [beta, risk] = [0.2 + random.normal(), 1.5 + random.uniform()];
    return range(MONTHS).map((t) => ({
      fund: `Fund ${String(i + 1).padStart(2, '0')}`,
      month: `${2015 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, '0')}`,
      return: Math.round(1000 * (beta * market[t] + risk * Math.exp(turbulence[t]) * random.normal())) / 1000,
    }));
  });
  return tableOfRecords(records, { return: 'Monthly return (%)' });
}
