import { Random } from '../../../engine/numerics/random';
import { designColumns, designOne } from '../../simulation/designs/latent-quantile';
import type { Workload } from '../workload';

export default [
  {
    id: 'latent-quantile',
    description: '100 x 100 with 30 covariates, both penalties by BIC on the default grids',
    data: () => designOne(Random.seeded(1), 100, 100, 30).table,
    specs: [{ method: 'latent-quantile', columns: designColumns(30) }],
    limit: 10,
  },
] satisfies Workload[];
