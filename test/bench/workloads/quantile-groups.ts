import { Random } from '../../../engine/numerics/random';
import { tableOfRecords } from '../../../engine/panel/table';
import { sinePanel } from '../../support/grouped-panels';
import type { Workload } from '../workload';

const method = 'quantile-groups';

const experiment = (id: string, units: number, periods: number): Workload => ({
  id,
  description: `The paper’s Experiment I, ${units} x ${periods}, the penalty path and the merge search`,
  data: () => tableOfRecords(sinePanel(units, periods, Random.seeded(1))),
  specs: [{ method, columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x'] } }],
  limit: 10,
});

export default [
  experiment(method, 60, 100),
  experiment('quantile-groups-largest', 120, 1000),
  {
    id: 'quantile-groups-stations',
    description: 'The paper’s weather stations at two quantiles, the penalty path and the merge search',
    data: 'data/uk-stations.csv',
    specs: [
      {
        method,
        columns: { outcome: 'tmax_adj', unit: 'station', time: 'month', covariates: ['sun_adj'] },
        options: { tau: [0.5, 0.9] },
      },
    ],
    limit: 10,
  },
] satisfies Workload[];
