import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { counted } from '../../../contract/wording';
import { matrix } from '../../../numerics/matrix';
import { placeOfLeast } from '../../factors/factor-number';
import type { Descended } from '../descent';
import { type FirstStep, penaltyPath, ratioRank, solveFirstStep, thresholdRank, topOfPath } from './first-step';
import type { Cells } from './model';
import type { NonlinearOptions } from './options';
import { noiseScale } from './sample';

export interface PathPoint {
  readonly penalty: number;
  readonly loss: number;
  readonly rank: number;
  readonly ic: number;
}

export interface Tuned {
  readonly first: FirstStep;
  readonly penaltyMax: number;
  readonly path: readonly PathPoint[];
  readonly thresholdRank: number;
  readonly rank: number;
}

/** The same model with a convex loss, on which the penalty is chosen. */
export const convexVersion = (cells: Cells): Cells =>
  cells.family.name === 'quantile' && !cells.family.convex
    ? { ...cells, family: { ...cells.family, convex: true } }
    : cells;

function factorCost({ y: { rows, cols }, family }: Cells, { rankPenalty }: NonlinearOptions): number {
  const rule = rankPenalty ?? (family.name === 'mixedLogit' ? 'design2' : 'design1');
  if (typeof rule === 'number') return rule;
  const side = Math.sqrt(rows * cols);
  return rule === 'design1'
    ? Math.log(Math.min(rows, cols)) / (2 * Math.min(rows, cols))
    : Math.log(Math.log(side)) / (2 * side);
}

/** What puts the loss on the scale of a log likelihood. For counts it is the dispersion of the Pearson residuals. */
function lossUnit({ family, scale, y, observed }: Cells, { local }: Descended, mostFactors: number): number {
  if (family.name !== 'poisson') return family.name === 'linear' ? scale ** 2 : scale;
  const pearson = local.scores.data.map((score, i) => score && score / Math.sqrt(local.weights.data[i]));
  return noiseScale(matrix(y.rows, y.cols, pearson), observed, mostFactors) ** 2;
}

function rankOf(
  first: FirstStep,
  byThreshold: number,
  { factors, maxFactors }: NonlinearOptions,
  { notes }: RunContext,
): number {
  const { values } = first.pi;
  if (typeof factors === 'number') {
    if (factors <= values.length) return factors;
    throw new InputError(
      `The first step has rank ${values.length}, so it cannot start ${counted(factors, 'factor')}. Lower the penalty, or ask for fewer factors.`,
      [
        { label: 'Lower the penalty', patch: { options: { penalty: Number((0.7 * first.penalty).toPrecision(3)) } } },
        { label: `Use ${counted(values.length, 'factor')}`, patch: { options: { factors: values.length } } },
      ],
    );
  }
  const rank = factors === 'ratio' ? ratioRank(values, maxFactors) : byThreshold;
  if (rank >= maxFactors)
    notes.warn(
      `The rule finds at least ${counted(maxFactors, 'factor')}, the most allowed. Raise that limit or the penalty.`,
    );
  return Math.min(rank, maxFactors);
}

/** The first step at the chosen penalty (5.2), and the number of factors that it gives. */
export async function tune(
  cells: Cells,
  plain: Descended,
  options: NonlinearOptions,
  context: RunContext,
): Promise<Tuned> {
  const { tolerance, maxIterations, maxFactors } = options;
  const effort = { tolerance, maxIterations };
  const convex = convexVersion(cells);
  const top = topOfPath(plain);
  let [start, penalty] = [top, options.penalty];
  let path: PathPoint[] = [];
  if (penalty === 'ic') {
    const steps = await penaltyPath(convex, top, maxFactors, { maxIterations, tolerance: 100 * tolerance }, context);
    const [cost, unit] = [factorCost(cells, options), lossUnit(cells, plain, maxFactors)];
    path = steps.map((step) => {
      const rank = thresholdRank(cells, step);
      return { penalty: step.penalty, loss: step.loss, rank, ic: step.loss / unit + cost * rank };
    });
    if (!steps.every(({ converged }) => converged))
      context.notes.warn(
        'The first step did not converge at some penalties, so their choice may be off. Allow more iterations.',
      );
    start = steps[placeOfLeast(path.map(({ ic }) => ic))];
    penalty = start.penalty;
  }
  let first = penalty >= top.penalty ? { ...top, penalty } : solveFirstStep(convex, penalty, start, effort);
  if (convex !== cells) first = solveFirstStep(cells, penalty, first, effort);
  if (!first.converged)
    context.notes.warn('The first step did not converge. Allow more iterations, or raise the penalty.');
  const byThreshold = thresholdRank(cells, first);
  return {
    first,
    penaltyMax: top.penalty,
    path,
    thresholdRank: byThreshold,
    rank: rankOf(first, byThreshold, options, context),
  };
}
