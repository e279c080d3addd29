import { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { type Table, tableOfRecords } from '../../../panel/table';

/** Six of 36 regions, all on steeper trends than most, adopt postal voting. It adds 3 points of turnout. */
export function postalVoting(): Table {
  const random = Random.seeded(2017);
  const shocks = range(22).map((t) => ({ common: 1.5 * random.normal(), trend: t / 4, cycle: 2 * random.normal() }));
  const records = range(36).flatMap((region) => {
    const start = region < 6 ? 14 + 2 * (region % 3) : Infinity;
    const level = 60 + 5 * random.normal();
    const slope = region < 6 ? 0.9 + 0.3 * random.normal() : random.normal();
    const swing = (region < 6 ? 0.5 : 1) * random.normal();
    return shocks.map(({ common, trend, cycle }, t) => {
      const margin = Math.round(200 * random.uniform()) / 10;
      const postal = Number(t >= start);
      const turnout =
        level + common + slope * trend + swing * cycle - 0.15 * margin + 3 * postal + 0.7 * random.normal();
      return { region: region + 1, year: 1980 + 2 * t, turnout: Math.round(10 * turnout) / 10, postal, margin };
    });
  });
  return tableOfRecords(records, {
    turnout: 'Turnout (%)',
    postal: 'Postal voting',
    margin: 'Winning margin (points)',
  });
}
