import type { Workload } from '../workload';

const instruments = ['manuf', 'pov_below', 'pov_above', 'private', 'gov', 'college', 'hs'];

export default [
  {
    id: 'factor-did',
    description: 'Walmart counties, 1,280 x 23, 7 instruments, factors chosen by test',
    data: 'data/walmart-counties.csv',
    specs: [
      {
        method: 'factor-did',
        columns: { outcome: 'log_retail', unit: 'fips', time: 'year', cohort: 'first_walmart', instruments },
      },
    ],
    limit: 10,
  },
] satisfies Workload[];
