import { Random } from '../../numerics/random';
import { range } from '../../numerics/vector';
import { type Table, tableOfRecords } from '../../panel/table';

const measured = (value: number): number => Number(value.toFixed(2));

interface Scenario {
  readonly seed: number;
  readonly donors: number;
  /** The first year, the first treated year and the last year. */
  readonly years: readonly [number, number, number];
  readonly effect: number;
  /** How strongly the treated region follows the common trend; donors range from 0.4 to 1.6. */
  readonly exposure?: number;
  /** The standard deviation of the cycle's shocks. */
  readonly shock?: number;
}

/**
 * Simulated regions whose energy use follows a common trend and a cycle, each to its own degree, so that their
 * paths are not parallel. "Region 01" brings in a levy that shifts its use by `effect`.
 */
export function levyExample({
  seed,
  donors,
  years: [first, adoption, last],
  effect,
  exposure = 1.3,
  shock = 2.5,
}: Scenario): Table {
  const random = Random.seeded(seed);
  const years = range(last - first + 1).map((t) => first + t);
  let swing = 0;
  const cycle = years.map(() => (swing = 0.6 * swing + shock * random.normal()));
  const rows = range(donors + 1).flatMap((region) => {
    const onTrend = region === 0 ? exposure : 0.4 + 1.2 * random.uniform();
    const onCycle = region === 0 ? 1.2 : 2 * random.uniform();
    const level = region === 0 ? 102 : 100 + 8 * random.normal();
    return years.map((year, t) => {
      const levy = Number(region === 0 && year >= adoption);
      return {
        region: `Region ${String(region + 1).padStart(2, '0')}`,
        year,
        levy,
        energy: measured(level + 0.9 * onTrend * t + onCycle * cycle[t] + effect * levy + 0.8 * random.normal()),
        income: measured(20 + 8 * onTrend + 0.3 * t + random.normal()),
        industry: measured(18 + 6 * onCycle + random.normal()),
      };
    });
  });
  return tableOfRecords(rows, {
    levy: 'Energy levy in force',
    energy: 'Energy use per head (GJ)',
    income: 'Income per head (thousands)',
    industry: 'Industry share of output (%)',
  });
}

export const levyColumns = { outcome: 'energy', unit: 'region', time: 'year', treatment: 'levy' };
