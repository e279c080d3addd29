import { linearPanel } from '../linear-panel';
import type { Workload } from '../workload';

export default [
  {
    id: 'iv',
    description: '1,000,000 rows, two-way effects, 2 instruments, diagnostics',
    data: () => linearPanel({ units: 50_000, periods: 20, covariates: 4 }),
    specs: [
      {
        method: 'iv',
        columns: {
          outcome: 'y',
          unit: 'unit',
          time: 'time',
          endogenous: ['p'],
          instruments: ['x1', 'x2'],
          covariates: ['x3', 'x4'],
        },
      },
    ],
    peer: {
      packages: ['fixest'],
      run: `fit <- feols(y ~ x3 + x4 | unit + time | p ~ x1 + x2, d, cluster = ~unit, nthreads = 1)
            diagnostics <- fitstat(fit, ~ ivf + ivwald + wh + sargan + cd)`,
      compare: {
        'coefficients/p/estimate': 'coef(fit)',
        'coefficients/p/se': 'se(fit)',
        'strength/p/statistic': 'fitstat(fit, "ivwald1")[[1]]$stat',
      },
    },
    reach: 3,
  },
] satisfies Workload[];
