import { type Equivalent, rCall, type ScriptModel } from '../../../contract/equivalent';
import { oneTreated, POOL_OPTIONS, rMatrices } from '../script-parts';
import type { Options } from './options';

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { folds, weights, level } = model.options;
  const call = rCall(
    'result <- scinference',
    'Y[, treated], Y[, !treated]',
    'T1 = sum(post), T0 = sum(!post)',
    'inference_method = "ttest"',
    `estimation_method = "${weights}"`,
    `K = ${folds}`,
    `alpha = 1 - ${level}`,
    'lsei_type = 2',
  );
  return [
    {
      language: 'R',
      packages: ['scinference'],
      covers: [...POOL_OPTIONS, 'folds', 'weights', 'level', 'placeboStarts'],
      code: [...rMatrices(model), call],
      differences: [
        'Left to its defaults, it uses 2 folds, a 90% interval and a solver that can return negative weights.',
        oneTreated(model),
      ],
    },
  ];
}
