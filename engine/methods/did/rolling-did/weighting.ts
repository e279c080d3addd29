import { InputError } from '../../../contract/errors';
import { buildEstimator, groupsOf } from '../cells/estimators';
import type { LinearEstimator } from '../cells/linear-estimator';
import type { CellSample } from '../cells/sample';
import { fitLogit, highestScore, type Score } from '../cells/score';
import type { Options } from './options';

export function overlappingScore(sample: CellSample, start?: Float64Array): Score {
  const score = fitLogit(sample, start);
  if (highestScore(score, sample.weights) <= 1 - 1e-5) return score;
  throw new InputError('Overlap fails: the covariates give some units a propensity score of almost 1.');
}

/** Regression adjustment, weighting, or both. Throws an `InputError` with the cause when the cell fails. */
export function fitWeighting(
  sample: CellSample,
  estimator: Options['estimator'],
  start?: Float64Array,
): LinearEstimator & { score?: Score } {
  const groups = groupsOf(sample);
  if (estimator === 'ra' || sample.names.length === 0) return buildEstimator('reg', sample, groups);
  const score = overlappingScore(sample, start);
  return { ...buildEstimator(estimator === 'ipw' ? 'ipw' : 'ipwra', sample, groups, score), score };
}
