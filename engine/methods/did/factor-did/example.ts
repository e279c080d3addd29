import { Random } from '../../../numerics/random';
import { type Table, tableOfRecords } from '../../../panel/table';

const BOOM = [0, 0.3, 0.4, 0.9, 1.1, 1.7, 2.2, 2.4, 3.1];

/** Stores open in the counties most exposed to a boom, so trends are not parallel. An opening adds 0.05. */
export function storeOpenings(): Table {
  const random = Random.seeded(1988);
  const rounded = (value: number): number => Math.round(value * 1e4) / 1e4;
  const rows = Array.from({ length: 500 }, (_, county) => {
    const exposure = random.normal();
    const appeal = exposure + random.normal();
    const opened = appeal > 1.2 ? 1995 : appeal > 0.5 ? 1997 : 0;
    const [college, manufacturing] = [20 + 4 * exposure + 3 * random.normal(), 25 - 3 * exposure + 4 * random.normal()];
    const level = 7 + random.normal();
    return BOOM.map((boom, t) => {
      const effect = opened && 1990 + t >= opened ? 0.05 : 0;
      const logJobs = level + 0.01 * t + 0.04 * exposure * boom + effect + 0.03 * random.normal();
      return {
        county: county + 1,
        year: 1990 + t,
        opened,
        log_jobs: rounded(logJobs),
        college: rounded(college),
        manufacturing: rounded(manufacturing),
      };
    });
  });
  return tableOfRecords(rows.flat(), {
    opened: 'Year the store opened',
    log_jobs: 'Log retail employment',
    college: 'College share in 1990 (%)',
    manufacturing: 'Manufacturing share in 1990 (%)',
  });
}
