import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

/** Median demand by temperature, in cities that mostly heat, mostly cool, or do both. */
const demandOfKind = [
  (degrees: number): number => 3 + 0.004 * (30 - degrees) ** 2,
  (degrees: number): number => 2 + 0.004 * degrees ** 2,
  (degrees: number): number => 4.5 + 0.012 * (degrees - 16) ** 2,
];

export function cityDemand(): Table {
  const random = Random.seeded(5);
  const records = range(12).flatMap((i) =>
    range(60).map((week) => {
      const temperature = 30 * random.uniform();
      const demand = demandOfKind[i % 3](temperature) + 0.3 * random.student(5);
      return { city: `C${String(i + 1).padStart(2, '0')}`, week: week + 1, demand, temperature };
    }),
  );
  return tableOfRecords(records, { demand: 'Electricity demand', temperature: 'Temperature' });
}
