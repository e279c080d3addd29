import { type Equivalent, rCall, rVector, rWide, type ScriptModel } from '../../../contract/equivalent';
import type { NonlinearOptions } from './options';

/** NNRPanel has four of the families, for a balanced panel. */
export function equivalents(model: ScriptModel<NonlinearOptions>): Equivalent[] {
  const { family } = model.options;
  const { factors, penalty } = model.result.scalars;
  if (family === 'quantile' || family === 'mixedLogit' || !(Number(factors) > 0)) return [];
  const code = [
    `Y <- t(${rWide(model, `d$${model.name('outcome')}`)})`,
    `X <- lapply(d[${rVector(model.names('covariates'))}], function(x) t(${rWide(model, 'x')}))`,
    rCall(`first <- fit_${family}`, 'X, Y', `phi = ${penalty}`, 's = 10, iter_max = 10000, tol = 1e-8'),
    `start <- Low_rank_appro(first$Theta_est, ${factors})`,
    rCall(`fit <- MLE_${family}`, 'X, Y, first$beta_est, start$L, start$R', 's = 10, iter_max = 10000, tol = 1e-8'),
    'result <- fit$beta_est',
  ];
  const differences = [
    'The call fixes the penalty and the number of factors at those used here. It needs a balanced panel, and text covariates as dummies.',
    'It gives the second-step estimates, with no ridge and no bias correction. It stops early, which shows in the third digit.',
  ];
  return [
    {
      language: 'R',
      packages: ['NNRPanel'],
      covers: ['family', 'factors', 'penalty', 'rankPenalty', 'maxFactors'],
      code,
      differences,
    },
  ];
}
