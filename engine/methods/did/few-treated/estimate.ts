import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { fitLinear, residualizeOn } from '../../../inference/linear/fit';
import { varianceOf } from '../../../inference/linear/variance';
import type { CohortResiduals, GroupResiduals } from '../../../inference/size-corrected';
import { type Matrix, tabulateMatrix } from '../../../numerics/matrix';
import { crossVector, multiplyVector } from '../../../numerics/products';
import { addScaledInPlace, ascendingSet, gather, groupSums, product, sum, tabulate } from '../../../numerics/vector';
import { cellMeans, type GroupDesign, groupWeights } from './design';

export interface Cohort extends CohortResiduals {
  readonly label: string;
  readonly start: number;
  readonly members: readonly number[];
  /** Its share of the estimate's error (Appendix A.2 of the 2016 draft). */
  readonly share: number;
}

export interface Estimate extends GroupResiduals {
  readonly cohorts: readonly Cohort[];
  readonly effect: number;
  readonly clusteredSe: number;
  readonly coefficients: readonly Row[];
  /** Cell means of the treatment, and of the outcome less the covariates' fitted part. */
  readonly treatment: Matrix;
  readonly adjusted: Matrix;
}

function cohortsOf(design: GroupDesign, outcome: Matrix, treatment: Matrix): Cohort[] {
  const { starts, treated, controls, cellWeights, cellNoise, time } = design;
  const weights = groupWeights(design);
  const controlTotal = sum(gather(weights, controls));
  const dates = ascendingSet(treated.map((j) => starts[j]));
  const totals = dates.map((start) => {
    const byPeriod = crossVector(
      cellWeights,
      tabulate(starts.length, (j) => Number(starts[j] === start)),
    );
    return { byPeriod, before: sum(byPeriod.subarray(0, start)), after: sum(byPeriod.subarray(start)) };
  });
  const precisions = totals.map(({ before, after }) => (before * after) / (before + after));
  return dates.map((start, k) => {
    const { byPeriod, before, after } = totals[k];
    const contrast = byPeriod.map((weight, t) => (t < start ? -weight / before : weight / after));
    const share = precisions[k] / sum(precisions);
    const loadingOf = (weight: number, j: number): number =>
      starts[j] === start ? weight / (before + after) : starts[j] === time.count ? -weight / controlTotal : 0;
    return {
      label: time.labels[start],
      start,
      members: treated.filter((j) => starts[j] === start),
      share,
      loadings: weights.map((weight, j) => share * loadingOf(weight, j)),
      residuals: multiplyVector(outcome, contrast),
      slopes: multiplyVector(treatment, contrast),
      noisiness: multiplyVector(
        cellNoise,
        contrast.map((weight) => weight * weight),
      ),
    };
  });
}

/** Two-way least squares, reduced to a few numbers for each group. Residuals are linear in the null, so two fits serve all. */
export function estimateEffect(design: GroupDesign, notes: Notes): Estimate {
  const { data, unit, time, starts, rowWeights } = design;
  const outcome = data.numbers('outcome');
  const treated = tabulate(data.rows, (row) => Number(time.codes[row] >= starts[unit.codes[row]]));
  const covariates = data.regressors('covariates');
  const model = { outcome, factors: [unit, time], weights: data.has('weights') ? rowWeights : undefined };
  const full = fitLinear({ ...model, regressors: [treated, ...covariates.columns] });
  if (full.perfect) {
    throw new InputError(
      `The model fits ${quoted(data.name('outcome'))} exactly, which leaves no noise to judge the effect by. Check the outcome.`,
    );
  }
  const kept = full.kept.slice(1).map((place) => place - 1);
  const dropped = covariates.names.filter((_, place) => !kept.includes(place));
  if (dropped.length) {
    notes.warn(
      `Left out ${listed(dropped.map(quoted))}: collinear with the treatment, the group and period effects or other covariates.`,
    );
  }
  const restricted = fitLinear({ ...model, regressors: kept.map((place) => covariates.columns[place]) });
  const adjusted = outcome.slice();
  kept.forEach((place, k) => addScaledInPlace(adjusted, -full.coefficients[k + 1], covariates.columns[place]));
  const weights = groupWeights(design);
  const groupMeans = (values: Float64Array): Float64Array =>
    groupSums(product(values, rowWeights), unit.codes, unit.count).map((total, j) => total / weights[j]);
  return {
    effect: full.coefficients[0],
    clusteredSe: Math.sqrt(varianceOf(full, { vcov: 'CR1S', df: 'clusters', clusters: [unit] }).covariance.data[0]),
    coefficients: kept.map((place, k) => ({ term: covariates.names[place], estimate: full.coefficients[k + 1] })),
    treatment: tabulateMatrix(unit.count, time.count, (j, t) => Number(t >= starts[j])),
    adjusted: cellMeans(design, adjusted),
    weights,
    drivers: data.regressors('varianceCovariates').columns.map(groupMeans),
    cohorts: cohortsOf(
      design,
      cellMeans(design, restricted.residuals),
      cellMeans(design, residualizeOn(restricted, treated)),
    ),
  };
}
