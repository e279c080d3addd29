import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { dummyColumns, fitLinear, type LinearFit, requireRoom, selecting } from '../../../inference/linear/fit';
import { type VarianceChoice, varianceOf } from '../../../inference/linear/variance';
import type { TestRow } from '../../../inference/linear/wald';
import type { Columns } from '../../../numerics/products';
import { gather, sum } from '../../../numerics/vector';
import { isNested } from '../../../panel/absorb';
import { demeaned, demeaningShares, regressorMeans, restrictedLikelihoodRatio } from '../random-intercepts';
import { Reporter } from '../reporter';
import { requireResidualDf, type Sample } from '../sample';
import { requireClusters, withVariance } from '../variance-choice';

const MOST_DUMMIES = 1000;

function requireRandomEffects({ data, factors, clusters, weights }: Sample): void {
  requireClusters(clusters, 'A model with random effects', true);
  if (weights) {
    throw new InputError(
      `Random effects cannot be combined with weights. Remove the weights ${quoted(data.name('weights'))}.`,
      [{ label: 'Remove the weights', patch: { columns: { weights: '' } } }],
    );
  }
  const nested = factors.filter((factor) => isNested(factor, clusters[0])).map(({ name }) => name);
  if (nested.length) {
    const fixedEffects = data.names('fixedEffects').filter((name) => !nested.includes(name));
    throw new InputError(
      `The fixed effects for ${listed(nested.map(quoted))} are nested in the clusters of ${quoted(clusters[0].name)}, which ` +
        'leaves nothing for random effects to explain. Remove them from "fixedEffects".',
      [{ label: 'Remove those fixed effects', patch: { columns: { fixedEffects } } }],
    );
  }
  const dummies = sum(factors.map(({ count }) => count));
  const advice = 'Random effects need the other fixed effects as columns: use fewer levels, or fixed cluster effects.';
  if (dummies > MOST_DUMMIES)
    throw new InputError(`The fixed effects have more than ${MOST_DUMMIES} levels. ${advice}`);
  requireRoom(data.rows, 4 * dummies, advice);
}

export interface RandomEffectsFit {
  readonly fit: LinearFit;
  readonly choice: VarianceChoice;
  readonly ratio: number;
}

/** Feasible generalised least squares, as least squares on the partly demeaned data. */
export function fitRandomEffects(sample: Sample, regressors: Columns, choice: VarianceChoice): RandomEffectsFit {
  requireRandomEffects(sample);
  const [groups] = sample.clusters;
  const outcome = sample.data.numbers('outcome');
  const dummies = sample.factors.flatMap((factor, place) => dummyColumns(factor, place === 0 ? 0 : 1));
  const columns = [...dummies, ...regressors];
  const pooled = fitLinear({ outcome, regressors: columns });
  requireResidualDf(pooled);
  const ratio = pooled.perfect ? 0 : restrictedLikelihoodRatio(groups, pooled.columns, pooled.residuals);
  if (ratio === undefined || groups.count === outcome.length) {
    throw new InputError(
      `The variance of the random effects cannot be estimated: the errors hardly vary within the clusters of ${quoted(groups.name)}. ` +
        'Switch off "randomEffects".',
    );
  }
  const shares = demeaningShares(groups, ratio);
  const [response, ...whitened] = [outcome, ...columns].map((values) => demeaned(groups, values, shares));
  return {
    fit: fitLinear({ outcome: response, regressors: whitened, nuisance: dummies.length }),
    choice: { ...choice, workingModel: { kind: 'randomIntercepts', groups, ratio } },
    ratio,
  };
}

/**
 * The artificial Hausman test (Pustejovsky and Tipton 2018, equation 18). Adding the regressors' cluster means spans the
 * same model as adding their deviations from those means, and gives the same test.
 */
export function hausmanRows(
  sample: Sample,
  regressors: Columns,
  given: VarianceChoice,
  level: number,
  notes: Notes,
): TestRow[] {
  const [groups] = sample.clusters;
  const means = regressors.map((values) => gather(regressorMeans(groups, values), groups.codes));
  const { fit, choice } = fitRandomEffects(sample, [...regressors, ...means], given);
  const added = [...fit.kept.keys()].filter((term) => fit.kept[term] >= regressors.length);
  if (added.length === 0) {
    notes.warn('The Hausman test is left out: no regressor varies both within and between the clusters.');
    return [];
  }
  const hypothesis = { name: 'hausman', contrasts: selecting(fit.kept.length, added) };
  return new Reporter(fit, varianceOf(fit, choice), level, notes).tests([hypothesis], () =>
    varianceOf(fit, withVariance(choice, 'CR1')),
  );
}
