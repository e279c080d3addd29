import { linearPanel } from '../linear-panel';
import type { Workload } from '../workload';

const keys = { outcome: 'y', unit: 'unit', time: 'time' };

export default [
  {
    id: 'regression-cr2',
    description: 'CR2 with Satterthwaite, 50 clusters x 1,000 rows, two-way effects',
    data: () => linearPanel({ units: 50, periods: 20, repeats: 50, covariates: 2 }),
    specs: [{ method: 'regression', columns: { ...keys, covariates: ['x1', 'x2'] } }],
    peer: {
      packages: ['clubSandwich'],
      run: `fit <- lm(y ~ x1 + x2 + factor(unit) + factor(time), d)
            tested <- coef_test(fit, vcov = 'CR2', cluster = d$unit, coefs = c('x1', 'x2'))`,
      compare: { 'coefficients/x1/se': 'tested$SE', 'coefficients/x1/df': 'tested$df_Satt' },
    },
    reach: 300,
  },
  {
    id: 'regression-million',
    description: '1,000,000 rows, 50,000 + 20 effects, 5 covariates, CR1S',
    data: () => linearPanel({ units: 50_000, periods: 20, covariates: 5 }),
    specs: [
      {
        method: 'regression',
        columns: { ...keys, covariates: ['x1', 'x2', 'x3', 'x4', 'x5'] },
        options: { vcov: 'CR1S' },
      },
    ],
    peer: {
      packages: ['fixest'],
      run: 'fit <- feols(y ~ x1 + x2 + x3 + x4 + x5 | unit + time, d, cluster = ~unit, nthreads = 1)',
      compare: { 'coefficients/x1/estimate': 'coef(fit)', 'coefficients/x1/se': 'se(fit)' },
    },
    reach: 1,
  },
] satisfies Workload[];
