import { runSpec } from '../../../engine';
import { readTable } from '../../../projects/import';
import type { Workload } from '../workload';

const columns = { outcome: 'value', unit: 'series', time: 'period' };

export default [
  {
    id: 'factor-em',
    description: 'FRED-QD, 50 cross-validation draws, then fits with 2 to 8 factors',
    data: 'data/fredqd-long.csv',
    async prepare(path) {
      const table = await readTable(path);
      const fit = (options: { factors?: number }) =>
        runSpec({ method: 'factor-em', columns, options: { outlierIqr: 10, ...options } }, table, { brief: true });
      return async () => {
        const found: Record<string, number> = {};
        await fit({});
        for (let factors = 2; factors <= 8; factors++)
          found[`mse${factors}`] = Number((await fit({ factors })).scalars.mse);
        return found;
      };
    },
    peer: {
      packages: ['softImpute'],
      setup: `x <- tapply(d$value, list(d$period, d$series), c)
        x <- scale(apply(x, 2, function(s) replace(s, abs(s - median(s, na.rm = TRUE)) > 10 * IQR(s, na.rm = TRUE), NA)))`,
      run: `for (draw in 1:50) softImpute(replace(x, runif(length(x)) > 0.9, NA), rank.max = 8, type = 'svd', maxit = 4, thresh = 0)
        fits <- lapply(2:8, function(r) softImpute(x, rank.max = r, type = 'svd', thresh = 1e-10, maxit = 5000))`,
      compare: { mse3: 'with(fits[[2]], mean((x - u %*% (d * t(v)))^2, na.rm = TRUE))' },
      tolerance: 1e-5,
    },
    reach: 5,
  },
  {
    id: 'conditional-factors',
    description: 'Classical model of growth in the Penn World Table, 5 folds x 20 penalties',
    data: 'data/pwt-growth-long.csv',
    specs: [
      {
        method: 'conditional-factors',
        columns: { outcome: 'growth', unit: 'country', time: 'year', fold: 'fold' },
        options: { model: 'classical' },
      },
    ],
    peer: {
      packages: ['softImpute'],
      setup: 'x <- tapply(d$growth, list(d$country, d$year), c); fold <- tapply(d$fold, list(d$country, d$year), c)',
      run: `lambdas <- lambda0(x) * 0.7^(0:19)
        errors <- sapply(unique(d$fold), function(f) {
          out <- which(fold == f); fit <- NULL
          sapply(lambdas, function(l) {
            fit <<- softImpute(replace(x, out, NA), rank.max = min(dim(x)) - 1, lambda = l, type = 'svd', thresh = 1e-10, maxit = 20000, warm.start = fit)
            mean((x - as.matrix(fit$u) %*% (fit$d * t(fit$v)))[out]^2)
          })
        })`,
      compare: { 'crossValidation/4/mse': 'mean(errors[4, ])' },
      tolerance: 1e-4,
    },
    reach: 3,
  },
] satisfies Workload[];
