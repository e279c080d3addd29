import { Random } from '../../../engine/numerics/random';
import { tableOfRecords } from '../../../engine/panel/table';
import { subspacePanel } from '../../support/grouped-panels';
import type { Workload } from '../workload';

const columns = { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x1', 'x2'] };

export default [
  {
    id: 'subspace-groups',
    description: 'The paper’s Setting 1, 300 x 6, three groups, 100 starts for each list of dimensions',
    data: () => tableOfRecords(subspacePanel([2, 2, 2], 100, 6, Random.seeded(1))),
    specs: [{ method: 'subspace-groups', columns, options: { factors: 3, groups: 3 } }],
    limit: 10,
  },
  {
    id: 'subspace-groups-automatic',
    description: '120 x 24, with the factors, groups and dimensions all chosen',
    data: 'data/sim-subspace-groups-separated.csv',
    specs: [{ method: 'subspace-groups', columns }],
    limit: 10,
  },
] satisfies Workload[];
