import { InputError } from '../../../contract/errors';
import { counted } from '../../../contract/wording';
import { fitLinear, type LinearFit } from '../../../inference/linear/fit';
import { trace } from '../../../numerics/matrix';
import { type Columns, gramOfColumns, sandwich } from '../../../numerics/products';
import { mean, product } from '../../../numerics/vector';
import type { Options } from './options';

/** The variances of the unit effects and of the errors (Swamy and Arora 1972). */
export interface Components {
  readonly unitVariance: number;
  readonly errorVariance: number;
  /** The estimate of the units' variance was negative, and is set to zero. */
  readonly truncated: boolean;
}

/** `means` are the unit means of the outcome and of the design; `sizes` each unit's rows. */
export function varianceComponents(
  within: LinearFit,
  means: { readonly outcome: Float64Array; readonly regressors: Columns },
  sizes: Float64Array,
  rule: Options['varianceComponents'],
): Components {
  const between = fitLinear({ ...means, weights: rule === 'baltagiChang' ? sizes : undefined });
  for (const [name, { rows, parameters }] of Object.entries({ within, between })) {
    if (rows > parameters) continue;
    throw new InputError(
      `Random effects need the ${name} regression, but it has ${counted(parameters, 'parameter')} for ${counted(rows, 'row')} and no ` +
        'residual degrees of freedom. Use fewer covariates, or more data.',
    );
  }
  if (within.perfect)
    throw new InputError(
      'Random effects cannot be estimated: the within regression fits the outcome exactly. Check that the outcome varies.',
    );
  const errorVariance = within.squares.residual / (within.rows - within.parameters);
  const df = between.rows - between.parameters;
  let estimate = between.squares.residual / df - errorVariance * mean(sizes.map((size) => 1 / size));
  if (between.weights) {
    // Baltagi and Chang (1994). The fit's weights are the sizes over their mean.
    const used = trace(sandwich(between.columnRoot, gramOfColumns(between.columns, product(between.weights, sizes))));
    estimate = (mean(sizes) * between.squares.residual - df * errorVariance) / (within.rows - used);
  }
  return { unitVariance: Math.max(0, estimate), errorVariance, truncated: estimate < 0 };
}
