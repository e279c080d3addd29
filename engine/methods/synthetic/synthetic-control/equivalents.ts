import type { Equivalent, ScriptModel } from '../../../contract/equivalent';
import { oneTreated, POOL_OPTIONS, rMatrices } from '../script-parts';
import type { Options } from './options';

/** No package has the four variants, but each is one constrained least-squares fit. */
export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { intercept, sumToOne } = model.options;
  const centred = intercept && 'Y <- sweep(Y, 2, colMeans(Y[!post, ]))';
  const fit = sumToOne
    ? 'lsei(Y[!post, !treated], Y[!post, treated], E = t(rep(1, n)), F = 1, G = diag(n), H = rep(0, n), type = 2)'
    : 'nnls(Y[!post, !treated], Y[!post, treated])';
  return [
    {
      language: 'R',
      packages: ['limSolve'],
      covers: [
        ...POOL_OPTIONS,
        'intercept',
        'sumToOne',
        'inference',
        'replications',
        'placeboInSpace',
        'leaveOneOut',
        'level',
      ],
      code: [
        ...rMatrices(model),
        centred,
        sumToOne && 'n <- sum(!treated)',
        `weights <- ${fit}$X`,
        'result <- c(effect = mean((Y[, treated] - Y[, !treated] %*% weights)[post]))',
      ],
      differences: ['This gives the weights and the effect, with no interval or placebo test.', oneTreated(model)],
    },
  ];
}
