import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

/** Simulated survey means for 45 regions, 2012-2019. One small region raises its child benefit in 2016, which adds 3 points. */
export function childBenefit(): Table {
  const random = Random.seeded(12);
  const records = range(45).flatMap((place) => {
    const households = place === 6 ? 85 : Math.round(60 * 50 ** random.uniform());
    const level = 62 + 4 * random.normal();
    return range(8).map((t) => {
      const benefit = Number(place === 6 && t >= 4);
      const noise = 0.8 * random.normal() + (22 * random.normal()) / Math.sqrt(households);
      const employed = Number((level + 0.3 * t + 3 * benefit + noise).toFixed(2));
      return { region: place + 1, year: 2012 + t, benefit, employed, households };
    });
  });
  return tableOfRecords(records, {
    benefit: 'Higher child benefit',
    employed: 'Mothers in work (%)',
    households: 'Households surveyed',
  });
}
