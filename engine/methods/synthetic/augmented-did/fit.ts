import { InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { chiSquareTail } from '../../../numerics/distributions';
import { difference, tabulate } from '../../../numerics/vector';
import { gapsOf } from '../gaps';
import {
  coefficientsOf,
  covarianceOf,
  effectVariance,
  type EffectVariance,
  fittedPath,
  type Projection,
  projectionOf,
  type VarianceOptions,
} from '../prediction';
import type { ModelName } from './options';

export interface Pair {
  readonly observed: Float64Array;
  readonly controlMean: Float64Array;
  readonly start: number;
}

export interface ModelFit extends EffectVariance {
  readonly terms: readonly string[];
  readonly coefficients: Float64Array;
  readonly projection: Projection;
  readonly gaps: Float64Array;
}

const slopesOf = { full: ['controlMean', 'trend'], scale: ['controlMean'], trend: ['trend'], did: [] } as const;

export const coefficientCount = (model: ModelName): number => 1 + slopesOf[model].length;

/** (3.2.14) to (3.2.16). A model with no slope on the control mean holds it at one. */
export function fitModel({ observed, controlMean, start }: Pair, model: ModelName, options: VarianceOptions): ModelFit {
  const slopes: readonly ('controlMean' | 'trend')[] = slopesOf[model];
  if (start <= coefficientCount(model)) {
    throw new InputError(
      `The "${model}" model has ${coefficientCount(model)} coefficients, so it needs more than ${start} pre-treatment periods.`,
    );
  }
  const columns = { controlMean, trend: tabulate(observed.length, (t) => t + 1) };
  const projection = projectionOf(
    slopes.map((name) => columns[name]),
    start,
  );
  if ('collinear' in projection) {
    const [shape, other] = projection.collinear[0] === 0 ? ['constant', 'trend'] : ['exactly linear in time', 'scale'];
    throw new InputError(
      `The control average is ${shape} before treatment, so its slope cannot be estimated. Choose other controls, or the "${other}" model.`,
    );
  }
  const offset = slopes.includes('controlMean') ? new Float64Array(observed.length) : controlMean;
  const coefficients = coefficientsOf(projection, difference(observed, offset));
  const counterfactual = fittedPath(projection.regressors, coefficients, observed.length).map(
    (value, t) => value + offset[t],
  );
  const gaps = gapsOf(observed, counterfactual, start);
  return {
    terms: ['intercept', ...slopes],
    coefficients,
    projection,
    gaps,
    ...effectVariance(projection, gaps, options),
  };
}

/** The Wald test, in the full model, of a slope of one and no trend. Undefined unless their covariance is positive definite. */
export function parallelTest({ coefficients, projection, gaps }: ModelFit, options: VarianceOptions): Row | undefined {
  const covariance = (j: number, k: number): number =>
    covarianceOf(projection.influence[j], projection.influence[k], gaps, options);
  const [a, b, c] = [covariance(1, 1), covariance(1, 2), covariance(2, 2)];
  const determinant = a * c - b * b;
  if (!(a > 0 && determinant > 1e-14 * a * c)) return undefined;
  const [x, y] = [coefficients[1] - 1, coefficients[2]];
  const statistic = (c * x * x - 2 * b * x * y + a * y * y) / determinant;
  return { term: 'parallel', statistic, df: 2, p: chiSquareTail(statistic, 2) };
}
