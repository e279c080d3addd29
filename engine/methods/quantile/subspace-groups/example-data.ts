import { Random } from '../../../numerics/random';
import { dot, range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

const YEARS = 20;
/** The shocks that reach each of the three kinds of region. */
const shocksOfKind = [[0, 1], [2], [3]];

/** 48 regions whose growth rises by 0.5 with investment, which itself answers the hidden shocks. */
export function regionalGrowth(): Table {
  const random = Random.seeded(11);
  const shocks = range(YEARS).map(() => random.normals(4));
  const records = range(48).flatMap((i) => {
    const own = shocksOfKind[i % 3];
    const loadings = range(4).map((l) => (own.includes(l) ? random.sign() * (0.6 + 1.2 * random.uniform()) : 0));
    return shocks.map((now, t) => {
      const common = dot(loadings, now);
      const investment = 1 + 0.5 * common + random.normal();
      const growth = 0.5 * investment + common + 0.12 * random.normal();
      return { region: `R${String(i + 1).padStart(2, '0')}`, year: 2001 + t, growth, investment };
    });
  });
  return tableOfRecords(records, { growth: 'Output growth', investment: 'Investment growth' });
}
