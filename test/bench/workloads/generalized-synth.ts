import type { Workload } from '../workload';

const covariates = ['policy_mail_in', 'policy_motor'];

export default [
  {
    id: 'generalized-synth',
    description: 'Election-day registration, 2 factors, 200 parametric bootstrap draws',
    data: 'data/turnout-edr.csv',
    specs: [
      {
        method: 'generalized-synth',
        columns: { outcome: 'turnout', unit: 'abb', time: 'year', treatment: 'policy_edr', covariates },
        options: { factors: 2, inference: 'parametric', replications: 200 },
      },
    ],
    peer: {
      packages: ['fect'],
      run: `fit <- fect(turnout ~ policy_edr + policy_mail_in + policy_motor, data = d, index = c('abb', 'year'),
        method = 'gsynth', force = 'two-way', r = 2, CV = FALSE, se = TRUE, vartype = 'parametric', nboots = 200, parallel = FALSE)`,
      compare: { 'effect/ATT/estimate': 'fit$att.avg' },
      tolerance: 1e-3,
    },
    reach: 10,
  },
] satisfies Workload[];
