import { type Equivalent, rCall, type ScriptModel, stataCall } from '../../../contract/equivalent';
import { oneTreated, POOL_OPTIONS, rMatrices, stataPool, stataTarget } from '../script-parts';
import type { Options } from './options';

const COVERED = [...POOL_OPTIONS, 'selection', 'variance', 'kernel', 'lags', 'postVariance', 'evaluateAt', 'level'];
const NO_ERRORS = 'It gives no standard error for the average effect.';

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { selection, maxDonors } = model.options;
  if (selection === 'none') return [];
  const stata: Equivalent = {
    language: 'Stata',
    packages: ['rcm'],
    covers: COVERED,
    code: [
      ...stataPool(model),
      `xtset ${model.name('unit')} ${model.name('time')}`,
      stataCall(
        ['rcm', model.name('outcome')],
        [
          stataTarget(model),
          selection === 'lasso' ? 'method(lasso) criterion(cv)' : `method(best) criterion(${selection})`,
        ],
      ),
    ],
    differences: [
      NO_ERRORS,
      selection === 'lasso' && 'Its penalties and folds are not ours, so it may keep other donors.',
      oneTreated(model),
    ],
  };
  if (selection === 'lasso') return [stata];
  const fit = rCall(
    'fit <- pampe',
    'time.pretr = which(!post)',
    'time.tr = which(post)',
    'treated = names(wide)[treated]',
    'data = wide',
    `nvmax = min(sum(!treated), ${maxDonors ?? 'sum(!post) - 4'})`,
    `select = "${{ aicc: 'AICc', aic: 'AIC', bic: 'BIC' }[selection]}"`,
  );
  const effect = 'result <- c(effect = mean((fit$counterfactual[, 1] - fit$counterfactual[, 2])[post]))';
  const code = [...rMatrices(model), 'wide <- data.frame(Y)', fit, effect];
  return [
    {
      language: 'R',
      packages: ['pampe'],
      covers: [...COVERED, 'maxDonors'],
      code,
      differences: [NO_ERRORS, oneTreated(model)],
    },
    stata,
  ];
}
