import { staggeredPanel } from '../../support/staggered-panel';
import type { Workload } from '../workload';

const columns = { outcome: 'y', unit: 'id', time: 't', cohort: 'g' };
const covariates = ['x1', 'x2'];

const jackknife = (id: string, description: string, adjusted: boolean): Workload => ({
  id,
  description,
  data: () => staggeredPanel({ units: 5000 }),
  specs: [
    {
      method: 'csdid',
      columns: { ...columns, cluster: 'cluster', covariates: adjusted ? covariates : [] },
      options: { inference: 'jackknife' },
    },
  ],
  reach: 100,
  peer: {
    packages: ['didjack', 'did'],
    run: `cells <- att_gt("y", "t", "id", "g", xformla = ${adjusted ? '~ x1 + x2' : 'NULL'}, data = d, clustervars = "cluster", bstrap = FALSE, cband = FALSE)
          fit <- didjack(aggte(cells, type = "simple"))`,
    compare: { 'effect/ATT/se': 'fit$cv3se' },
  },
});

export default [
  {
    id: 'csdid',
    description: '50,000 units x 10, 4 cohorts, 2 covariates, doubly robust, 1,000 draws, all averages',
    data: () => staggeredPanel({ units: 50_000 }),
    specs: [{ method: 'csdid', columns: { ...columns, covariates } }],
    reach: 30,
    peer: {
      packages: ['did'],
      run: `cells <- att_gt("y", "t", "id", "g", xformla = ~ x1 + x2, data = d, biters = 1000)
            fits <- lapply(c("simple", "dynamic", "group", "calendar"), function(type) aggte(cells, type = type))`,
      compare: {
        'overall/simple/estimate': 'fits[[1]]$overall.att',
        'overall/event/estimate': 'fits[[2]]$overall.att',
      },
    },
  },
  jackknife('csdid-jackknife', '5,000 units x 10, jackknife over 50 clusters', false),
  jackknife('csdid-jackknife-scores', 'The same with 2 covariates, doubly robust', true),
] satisfies Workload[];
