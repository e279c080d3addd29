import type { Workload } from '../workload';

export default [
  {
    id: 'quantile-factors',
    description: 'FRED-QD at quantile 0.25: the rank rule, then the fit, to a tolerance of 0.001',
    data: 'data/fred-qd-1960-2019.csv',
    specs: [
      {
        method: 'quantile-factors',
        columns: { outcome: 'value', unit: 'series', time: 'quarter' },
        options: { tau: 0.25, standardize: true, tol: 1e-3 },
      },
    ],
    peer: {
      packages: ['HDRFA'],
      setup: 'x <- scale(tapply(d$value, list(d$quarter, d$series), c))',
      run: 'r <- unlist(IQR_FN(x, 8, 0.25, eps = 1e-3)); fit <- IQR(x, r, 0.25, eps = 1e-3)',
      compare: {
        'scalars/factors': 'r',
        'scalars/objective': 'local({ u <- x - fit$Fhat %*% t(fit$Lhat); mean(u * (0.25 - (u < 0))) })',
      },
      // The two start and stop differently.
      tolerance: 5e-3,
    },
    reach: 20,
  },
] satisfies Workload[];
