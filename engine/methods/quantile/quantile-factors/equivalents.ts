import { type Equivalent, rVector, rWide, type ScriptModel } from '../../../contract/equivalent';
import type { Options } from './options';

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { scalars, tables } = model.result;
  if (scalars.observations !== Number(scalars.units) * Number(scalars.periods)) return [];
  const rows = tables.quantiles ?? [];
  const code = [
    `X <- ${rWide(model, `d$${model.name('outcome')}`)}`,
    model.options.standardize && 'X <- scale(X)',
    `tau <- ${rVector(rows.map(({ term }) => Number(term)))}`,
    `r <- ${rVector(rows.map(({ factors }) => Number(factors)))}`,
    'fits <- Map(function(tau, r) IQR(X, r, tau), tau, r)',
    'residuals <- lapply(fits, function(fit) X - fit$Fhat %*% t(fit$Lhat))',
    'result <- mapply(function(u, tau) c(loss = mean(u * (tau - (u < 0)))), residuals, tau)',
  ];
  const differences = [
    'The call fixes the numbers of factors at those used here. HDRFA starts from plain principal components and stops ' +
      'earlier, so it may reach another local minimum. It gives no standard errors or forecasts.',
  ];
  const covers = ['tau', 'factors', 'maxFactors', 'threshold', 'thresholdScale', 'standardize', 'compareFactors'];
  return [{ language: 'R', packages: ['HDRFA'], covers, code, differences }];
}
