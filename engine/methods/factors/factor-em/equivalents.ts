import { type Equivalent, rCall, rWide, type ScriptModel } from '../../../contract/equivalent';
import type { Options } from './options';

/** With no penalty and a cap on the rank, softImpute is the same EM iteration. */
export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { standardize, outlierIqr } = model.options;
  const { factors } = model.result.scalars;
  if (!(Number(factors) > 0)) return [];
  const outlying = `abs(x - median(x, na.rm = TRUE)) > ${outlierIqr} * IQR(x, na.rm = TRUE)`;
  const code = [
    `X <- ${rWide(model, `d$${model.name('outcome')}`)}`,
    outlierIqr !== undefined && `X <- apply(X, 2, function(x) replace(x, ${outlying}, NA))`,
    standardize !== 'none' && `X <- scale(X${standardize === 'center' ? ', scale = FALSE' : ''})`,
    rCall('fit <- softImpute', 'X', `rank.max = ${factors}`, 'type = "svd", thresh = 1e-12, maxit = 5000'),
    'common <- fit$u %*% (fit$d * t(fit$v))',
    'result <- c(mse = mean((X - common)^2, na.rm = TRUE))',
  ];
  const differences = [
    'The call fixes the number of factors at the one used here. It gives the common component, with no standard errors.',
  ];
  return [
    {
      language: 'R',
      packages: ['softImpute'],
      covers: ['factors', 'maxFactors', 'standardize', 'outlierIqr', 'shownUnit'],
      code,
      differences,
    },
  ];
}
