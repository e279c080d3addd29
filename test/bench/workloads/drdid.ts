import type { Workload } from '../workload';

const covariates = ['age', 'educ', 'black', 'married', 'nodegree', 'hisp', 're74'];

export default [
  {
    id: 'drdid',
    description: 'LaLonde data, 7 covariates, improved, 199 weighted bootstrap draws',
    data: 'data/nsw-cps.csv',
    specs: [
      {
        method: 'drdid',
        columns: { outcome: 're', unit: 'id', time: 'year', group: 'nsw', covariates },
        options: { inference: 'weighted', draws: 199 },
      },
    ],
    reach: 10,
    peer: {
      packages: ['DRDID'],
      run: `fit <- drdid("re", "year", "id", "nsw", ~ ${covariates.join(' + ')}, d, boot = TRUE, nboot = 199)`,
      compare: { 'effect/ATT/estimate': 'fit$ATT' },
    },
  },
] satisfies Workload[];
