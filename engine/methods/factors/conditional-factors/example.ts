import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

/** Two factors: exposure to one falls with size, to the other rises with value. Momentum earns a return with no risk. */
export function stockReturns(): Table {
  const random = Random.seeded(2022);
  const factors = range(60).map(() => [1.2 + 3.5 * random.normal(), 0.6 + 3 * random.normal()]);
  const records = range(60).flatMap((stock) => {
    let traits = random.normals(4);
    const listed = stock % 6 ? 0 : random.below(20);
    return factors.slice(listed).map(([market, spread], month) => {
      traits = traits.map((last) => 0.9 * last + 0.436 * random.normal());
      const [size, value, momentum, turnover] = traits.map((trait) => Math.round(100 * trait) / 100);
      const excess = 0.8 * momentum + (1 - 0.3 * size) * market + 0.6 * value * spread + 2 * random.normal();
      const keys = { stock: stock + 1, month: listed + month + 1 };
      return { ...keys, excess_return: Math.round(100 * excess) / 100, size, value, momentum, turnover };
    });
  });
  return tableOfRecords(records, {
    excess_return: 'Excess return (%)',
    value: 'Book-to-market',
    size: 'Log market value',
  });
}
