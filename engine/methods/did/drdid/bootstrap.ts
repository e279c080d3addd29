import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { interquartileSe } from '../../../inference/multiplier-bootstrap';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { dot, gather, orderStatistic, product, tabulate } from '../../../numerics/vector';
import { buildEstimator, groupsOf, isImproved } from '../cells/estimators';
import type { CellSample } from '../cells/sample';
import { fitLogit, fitTilt } from '../cells/score';
import type { Estimator, Options } from './options';
import type { TwoPeriods } from './prepare';

interface Reweighting {
  readonly sample: CellSample;
  readonly outcome: Float64Array;
  readonly codes: Int32Array;
  readonly clusters: number;
  readonly estimator: Estimator;
  readonly trim: number;
  /** The full-sample score's coefficients, where the estimator has a score. */
  readonly start?: Float64Array;
}

const reweight = defineTask('drdid.weighted', (input: Reweighting) => (_, random) => {
  const { outcome, codes, clusters, estimator, trim, start } = input;
  const draws = tabulate(clusters, () => random.exponential());
  const sample = { ...input.sample, weights: product(input.sample.weights, gather(draws, codes)) };
  const estimate = attempt(() => {
    const score = start && (isImproved(estimator) ? fitTilt : fitLogit)(sample, start);
    return dot(buildEstimator(estimator, sample, groupsOf(sample), score, trim).loadings, outcome);
  });
  return estimate instanceof InputError ? NaN : estimate;
});

/** Estimates under exponential weights, one a cluster, with every step redone. */
export async function reweightedEstimates(
  { sample, outcome, clusters }: TwoPeriods,
  { estimator, trim, draws }: Options,
  start: Float64Array | undefined,
  context: RunContext,
): Promise<Float64Array> {
  const input = { sample, outcome, codes: clusters.codes, clusters: clusters.count, estimator, trim, start };
  const estimates = (await context.map(reweight, input, draws, { label: 'Weighted bootstrap' })).filter(
    Number.isFinite,
  );
  const lost = `${draws - estimates.length} of ${draws} bootstrap draws failed`;
  if (estimates.length < draws / 2) throw new InputError(`${lost}. Use analytic standard errors or fewer covariates.`);
  if (estimates.length < draws) context.notes.warn(`${lost} and were left out, so the interval may be too narrow.`);
  return Float64Array.from(estimates);
}

/** A symmetric interval from the size of the deviations. */
export function bootstrapRow(estimate: number, deviations: Float64Array, level: number): EstimateRow {
  const margin = orderStatistic(deviations.map(Math.abs).sort(), level);
  return {
    ...estimateRow('ATT', estimate, interquartileSe(deviations), level),
    lower: estimate - margin,
    upper: estimate + margin,
  };
}
