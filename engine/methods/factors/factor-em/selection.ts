import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { symmetricEigenvalues } from '../../../numerics/eigen';
import { copyOf, type Matrix } from '../../../numerics/matrix';
import { gram, rowGram } from '../../../numerics/products';
import { leadingTriplets, recompose, type Svd, truncatedSvd } from '../../../numerics/svd';
import { dot, groupCounts, mean, range, tabulate } from '../../../numerics/vector';
import { chooseFactors, type Criteria, placeOfLeast } from '../factor-number';
import { emSteps, initialFit, meanSquaredResidual, observedShare, paperSteps } from './em';
import type { Options, Selector } from './options';
import type { SeriesPanel } from './prepare';

export type Choices = Partial<Record<Selector, number>>;

export interface Spectrum {
  readonly eigenvalues: Float64Array;
  readonly criteria: Criteria[];
  readonly choices: Choices;
}

/** Past this many series and periods, only the leading eigenvalues are found. */
const LARGEST_WHOLE_SPECTRUM = 400;

function leadingEigenvalues(z: Matrix, count: number): Float64Array {
  const squares =
    Math.min(z.rows, z.cols) > LARGEST_WHOLE_SPECTRUM
      ? truncatedSvd(z, count).values.map((value) => value * value)
      : symmetricEigenvalues(z.rows < z.cols ? rowGram(z) : gram(z)).slice(0, count);
  return squares.map((square) => Math.max(0, square) / z.data.length);
}

/** The information criteria and eigenvalue rules, as sections 3.5 and 4.2.1 adapt them to missing cells. */
export function spectralRules({ x, maxFactors }: SeriesPanel, basis: Options['criteriaBasis']): Spectrum {
  const share = observedShare(x);
  const start = initialFit(x, share, maxFactors);
  const fitOf = (rank: number): ReturnType<typeof emSteps> =>
    emSteps(x, { ...start, components: leadingTriplets(start.components, rank) }, paperSteps(share));
  const { z } = basis === 'completed' ? fitOf(maxFactors) : start;
  const eigenvalues = leadingEigenvalues(z, maxFactors + 5);
  const { criteria, choices } = chooseFactors({
    units: x.rows,
    periods: x.cols,
    maxFactors,
    eigenvalues,
    total: dot(z.data, z.data) / z.data.length,
    unexplained:
      basis === 'paper'
        ? tabulate(maxFactors + 1, (rank) => meanSquaredResidual(x, recompose(fitOf(rank).components)))
        : undefined,
  });
  const { bic3: _bic3, ed, ...others } = choices;
  return { eigenvalues, criteria, choices: eigenvalues.length < maxFactors + 5 ? others : { ...others, ed } };
}

/** The squared error on the held-out cells after each rank-one term, from none. */
function heldOutErrors(x: Matrix, heldOut: readonly number[], { u, values, v }: Svd): Float64Array {
  const rank = values.length;
  const errors = new Float64Array(rank + 1);
  for (let h = 0; h < heldOut.length; h++) {
    const t = heldOut[h] % x.cols;
    const i = (heldOut[h] - t) / x.cols;
    let residual = x.data[heldOut[h]];
    errors[0] += residual * residual;
    for (let k = 0; k < rank; k++) {
      residual -= u.data[i * rank + k] * values[k] * v.data[t * rank + k];
      errors[k + 1] += residual * residual;
    }
  }
  return errors;
}

type ByEstimator<T> = Readonly<Record<'cv' | 'cvInitial', T>>;

interface Splits {
  readonly x: Matrix;
  readonly maxFactors: number;
  readonly trainShare: number;
  readonly folds?: Float64Array;
}

const scoreSplit = defineTask<Splits, ByEstimator<Float64Array>>('factor-em/split', (splits) => {
  const { x, maxFactors, trainShare, folds } = splits;
  const share = trainShare * observedShare(x);
  return (draw, random) => {
    const training = copyOf(x);
    const heldOut: number[] = [];
    for (let cell = 0; cell < x.data.length; cell++) {
      if (Number.isNaN(x.data[cell]) || (folds ? folds[cell] !== draw : random.uniform() < trainShare)) continue;
      training.data[cell] = NaN;
      heldOut.push(cell);
    }
    const start = initialFit(training, share, maxFactors);
    const iterated = emSteps(training, start, paperSteps(share));
    return {
      cv: heldOutErrors(x, heldOut, iterated.components),
      cvInitial: heldOutErrors(x, heldOut, start.components),
    };
  };
});

export type CrossValidation = ByEstimator<{ scores: Float64Array; votes: Int32Array; choice: number }>;

/** Algorithm 1 of the paper: each round votes for the rank with the least error on held-out cells. */
export async function crossValidate(panel: SeriesPanel, options: Options, work: Workspace): Promise<CrossValidation> {
  const { x, maxFactors, folds } = panel;
  const [rounds, perRound] = folds ? [1, folds.count] : [options.cvRounds, options.cvDraws];
  const trainShare = folds ? 1 - 1 / folds.count : options.trainShare;
  const splits = { x, maxFactors, trainShare, folds: folds?.codes };
  const draws = await work.map(scoreSplit, splits, rounds * perRound, { label: 'Cross-validation' });
  const tally = (estimator: keyof CrossValidation): CrossValidation['cv'] => {
    const average = (some: typeof draws): Float64Array =>
      tabulate(maxFactors + 1, (rank) => mean(some.map((draw) => draw[estimator][rank])));
    const winners = range(rounds).map((k) => placeOfLeast(average(draws.slice(k * perRound, (k + 1) * perRound))));
    const votes = groupCounts(winners, maxFactors + 1);
    return { scores: average(draws), votes, choice: placeOfLeast(votes.map((count) => -count)) };
  };
  return { cv: tally('cv'), cvInitial: tally('cvInitial') };
}
