import { Random } from '../../../engine/numerics/random';
import { takeRows } from '../../../engine/panel/table';
import { linearPanel } from '../linear-panel';
import type { Workload } from '../workload';

export default [
  {
    id: 'panel-regression',
    description: '3,000 x 20, 10% missing, random and within, five tests',
    data: () =>
      takeRows(
        linearPanel({ units: 3000, periods: 20, covariates: 3 }),
        Random.seeded(2).sample(60_000, 54_000).sort(),
      ),
    specs: [
      {
        method: 'panel-regression',
        columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x1', 'x2', 'x3'] },
        options: { model: 'random', vcov: 'iid', compare: true },
      },
    ],
    peer: {
      packages: ['plm'],
      run: `panel <- pdata.frame(d, c('unit', 'time'))
            model <- y ~ x1 + x2 + x3
            random <- plm(model, panel, model = 'random')
            within <- plm(model, panel, model = 'within')
            pooled <- plm(model, panel, model = 'pooling')
            tests <- list(phtest(within, random), pFtest(within, pooled), plmtest(pooled, type = 'bp'), pwfdtest(model, panel, h0 = 'fe'), pcdtest(within))`,
      compare: {
        'coefficients/x1/estimate': 'coef(random)[2]',
        'models/within:x1/se': 'sqrt(vcov(within))[1, 1]',
        'tests/unitEffects/statistic': 'tests[[2]]$statistic',
        'tests/breuschPagan/statistic': 'tests[[3]]$statistic',
        'tests/pesaranCD/statistic': 'tests[[5]]$statistic',
      },
    },
    reach: 50,
  },
] satisfies Workload[];
