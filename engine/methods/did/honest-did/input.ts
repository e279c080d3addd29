import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { EventStudy } from '../../../contract/result';
import { counted, listed } from '../../../contract/wording';
import { symmetricEigenvalues } from '../../../numerics/eigen';
import { tabulateMatrix } from '../../../numerics/matrix';
import { extent, gather, range, tabulate } from '../../../numerics/vector';
import type { Estimates } from './model';

/** Checked estimates, with the period of each. */
export interface DatedEstimates extends Estimates {
  readonly periods: readonly number[];
  readonly reference: number;
}

export type Target = 'first' | 'average' | { readonly period: number } | { readonly weights: readonly number[] };

function checkSizes({ periods, estimates, covariance, references }: EventStudy): void {
  const short = covariance.findIndex((row) => row.length !== periods.length);
  if (estimates.length !== periods.length || covariance.length !== periods.length || short >= 0) {
    throw new InputError(
      `The sizes disagree: ${counted(periods.length, 'period')}, ${counted(estimates.length, 'estimate')} and a ` +
        `covariance matrix of ${covariance.length} by ${covariance[Math.max(0, short)]?.length ?? 0}. ` +
        'Give one estimate, one row and one column for each period.',
    );
  }

  const repeated = periods.find((period, i) => periods.indexOf(period) < i);
  if (repeated !== undefined) throw new InputError(`The period ${repeated} is repeated. List each period once.`);
  if (references.length !== 1) {
    const found = references.length ? `several references (${listed(references.map(String))})` : 'no common reference';
    throw new InputError(
      `The estimates must share one reference period, but they have ${found}. Estimate them with one.`,
    );
  }
}

function checkFinite({ periods, estimates, covariance }: EventStudy, kept: readonly number[]): void {
  const broken =
    kept.find((i) => ![estimates[i], covariance[i][i]].every(Number.isFinite)) ??
    kept.find((i) => kept.some((j) => !Number.isFinite(covariance[i][j])));
  if (broken === undefined) return;
  throw new InputError(
    `The estimate or covariance of period ${periods[broken]} is not finite. Leave it out with "window".`,
  );
}

function checkSpacing(periods: readonly number[], reference: number): void {
  for (const [side, count] of [
    ['before', periods.filter((period) => period < reference).length],
    ['after', periods.filter((period) => period > reference).length],
  ] as const) {
    if (count > 0) continue;
    throw new InputError(
      `There is no ${side === 'before' ? 'pre' : 'post'}-treatment estimate: no period comes ${side} the reference ` +
        `${reference}. Check the "reference", or widen the "window".`,
    );
  }
  const all = [...periods, reference].sort((a, b) => a - b);
  const step = all[1] - all[0];
  const gap = all.findIndex((period, i) => i > 0 && Math.abs(period - all[i - 1] - step) > 1e-6 * step);
  if (gap < 0) return;
  throw new InputError(
    `The periods, with the reference ${reference}, must be equally spaced, but ${all[0]} is followed by ${all[1]} and ` +
      `${all[gap - 1]} by ${all[gap]}. Check the "reference", or choose a "window" without the gap.`,
  );
}

function checkCovariance(
  periods: readonly number[],
  at: (i: number, j: number) => number,
): Pick<Estimates, 'covariance' | 'singular'> {
  const size = periods.length;
  const tolerance = 1e-8 * extent(tabulateMatrix(size, size, (i, j) => Math.abs(at(i, j))).data)[1];
  const covariance = tabulateMatrix(size, size, (i, j) => {
    if (Math.abs(at(i, j) - at(j, i)) <= tolerance) return (at(i, j) + at(j, i)) / 2;
    throw new InputError(
      `The covariance matrix is not symmetric: periods ${periods[i]} and ${periods[j]} have ${at(i, j)} one way ` +
        `and ${at(j, i)} the other. Give the whole matrix.`,
    );
  });
  const spectrum = symmetricEigenvalues(covariance);
  if (spectrum[size - 1] < -tolerance) {
    throw new InputError(
      'The covariance matrix is not positive semi-definite: it has a negative eigenvalue, ' +
        `${spectrum[size - 1].toPrecision(3)}. Check it, and give more digits if it was rounded.`,
    );
  }
  const certain = periods.find((_, i) => !(at(i, i) > 0));
  if (certain !== undefined) {
    throw new InputError(
      `The estimate of period ${certain} has zero variance. Only the one reference period may: ` +
        'check the "reference", or leave that period out with "window".',
    );
  }
  return { covariance, singular: spectrum[size - 1] < 1e-12 * spectrum[0] };
}

/** Sorts, trims and checks an event study. A listed reference must be zero, and is dropped. */
export function readEstimates(study: EventStudy, window: readonly number[] | undefined, notes: Notes): DatedEstimates {
  checkSizes(study);
  const [reference] = study.references;
  const listedAt = study.periods.indexOf(reference);
  if (listedAt >= 0 && (study.estimates[listedAt] !== 0 || study.covariance[listedAt].some((value) => value !== 0))) {
    const fault =
      study.estimates[listedAt] === 0 ? 'a nonzero covariance' : `the nonzero estimate ${study.estimates[listedAt]}`;
    throw new InputError(
      `The reference period ${reference} is listed with ${fault}. Set "reference" to the period that was normalised to zero.`,
    );
  }
  const [first, last] = window ?? [-Infinity, Infinity];
  if (first > last) throw new InputError(`The "window" must run from low to high; it is ${first} to ${last}.`);
  const kept = range(study.periods.length)
    .filter((i) => i !== listedAt && study.periods[i] >= first && study.periods[i] <= last)
    .sort((a, b) => study.periods[a] - study.periods[b]);
  const periods = kept.map((i) => study.periods[i]);
  checkFinite(study, kept);
  checkSpacing(periods, reference);
  const { covariance, singular } = checkCovariance(periods, (i, j) => study.covariance[kept[i]][kept[j]]);
  if (singular) {
    notes.warn(
      'The covariance matrix is singular, as happens with more coefficients than clusters, so some combinations of ' +
        'estimates look free of error and the intervals may be too short. Narrow the window.',
    );
  }
  const pre = periods.filter((period) => period < reference).length;
  return { periods, reference, pre, values: gather(study.estimates, kept), covariance, singular };
}

/** The target's weight on each period after the reference. */
export function targetWeights({ periods, pre }: DatedEstimates, target: Target): Float64Array {
  const later = periods.slice(pre);
  if (target === 'average') return tabulate(later.length, () => 1 / later.length);
  if (target === 'first' || 'period' in target) {
    const period = target === 'first' ? later[0] : target.period;
    if (later.includes(period)) return tabulate(later.length, (t) => Number(later[t] === period));
    throw new InputError(
      `The "target" period ${period} is not among those after the reference, ${later[0]} to ${later.at(-1)}.`,
    );
  }
  if (target.weights.length !== later.length) {
    throw new InputError(
      `The "target" has ${counted(target.weights.length, 'weight')}, but its length must be ${later.length}: ` +
        `one weight for each period from ${later[0]} to ${later.at(-1)}.`,
    );
  }
  if (target.weights.every((weight) => weight === 0)) {
    throw new InputError('The "target" weights are all zero. Give some period a weight.');
  }
  return Float64Array.from(target.weights);
}

export function describeTarget({ periods, pre }: DatedEstimates, target: Target): string {
  if (target === 'average') return `the average effect over periods ${periods[pre]} to ${periods.at(-1)}`;
  if (target !== 'first' && 'weights' in target) return 'the weighted sum of effects';
  return `the effect in period ${target === 'first' ? periods[pre] : target.period}`;
}
