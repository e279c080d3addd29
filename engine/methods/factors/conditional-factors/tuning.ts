import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { counted, rounded } from '../../../contract/wording';
import { symmetricEigenvalues } from '../../../numerics/eigen';
import { add, type Matrix, matrix, subtract } from '../../../numerics/matrix';
import { minimizeNuclear, type ShrinkOptions, vanishingPenalty } from '../../../numerics/nuclear-norm';
import { svd } from '../../../numerics/svd';
import { addScaledInPlace, dot, extent, mean, range, tabulate } from '../../../numerics/vector';
import { rankValues } from '../../../panel/factor';
import { rowsWhere } from '../../../panel/table';
import { type Cells, fitCells, penaltyUnit, takeCells } from './cells';
import { type CellLoss, lossesOf } from './loss';
import type { Options } from './options';
import { minimizeThin, type Thin, type ThinFit, thinOf } from './thin';
import { gradientGram, unitLossOf, visitAxes } from './unit-loss';

/** `g` is absent where it is held as thin factors. */
export type Solution = ThinFit & { readonly g?: Matrix };

export function squaredError(cells: Cells, { g, components }: Solution): number {
  const { paths, axes } = thinOf(components);
  const errors = g ? fitCells(cells, g.data) : visitAxes(unitLossOf(cells, 0), axes, paths).errors;
  if (g) addScaledInPlace(errors, -1, cells.y);
  return dot(errors, errors);
}

/** A thin fit starts from `near`, and a whole one from `options.start`. */
export function solveAt(loss: CellLoss, lambda: number, options: ShrinkOptions, near?: Thin): Solution {
  if (loss.byUnit) return minimizeThin(loss.byUnit, lambda, options, near);
  if (lambda > 0) return minimizeNuclear(loss, lambda, options);
  const g = loss.unpenalized();
  return { g, components: svd(g), iterations: 0, converged: true };
}

/** Solves at each of the falling `lambdas`, starting on the line through the last two solutions. */
export function* followPath(loss: CellLoss, lambdas: number[], options: ShrinkOptions): Generator<Solution> {
  let [last, beforeLast]: (Matrix | undefined)[] = [];
  let near: Thin | undefined;
  for (const [j, lambda] of lambdas.entries()) {
    const reach = Math.min(1, (lambda - lambdas[j - 1]) / (lambdas[j - 1] - lambdas[j - 2]) || 0);
    const start = last && beforeLast ? add(last, subtract(last, beforeLast), reach) : last;
    const fit = solveAt(loss, lambda, { ...options, start }, near);
    [last, beforeLast, near] = [fit.g, last, thinOf(fit.components)];
    yield fit;
  }
}

export const isTooRich = ({ byUnit }: CellLoss, { components }: Solution): boolean =>
  components.values.length > (byUnit?.mostRank ?? Infinity);

interface Split extends ShrinkOptions {
  readonly cells: Cells;
  readonly foldOf: Int32Array;
  readonly lambdas: number[];
}

const scoreFold = defineTask<Split, { mse: number; converged: boolean }[]>(
  'conditional-factors/fold',
  (split) => (fold) => {
    const { cells, foldOf, lambdas } = split;
    const weights = tabulate(foldOf.length, (cell) => Number(foldOf[cell] !== fold));
    const heldOut = takeCells(
      cells,
      rowsWhere(foldOf.length, (cell) => foldOf[cell] === fold),
    );
    const loss = lossesOf(cells, weights)();
    const scores: { mse: number; converged: boolean }[] = [];
    for (const fit of followPath(loss, lambdas, split)) {
      scores.push({ mse: squaredError(heldOut, fit) / heldOut.y.length, converged: fit.converged });
      // Past the best penalty the rank, and with it the cost of a thin fit, climbs steeply.
      const [first, second, third] = scores.slice(-3).map(({ mse }) => mse);
      if (cells.thin && ((first < second && second < third) || isTooRich(loss, fit))) break;
    }
    return scores;
  },
);

const PAPER_GRID = [0, 0.05, ...range(10).map((j) => (j + 1) / 10), 1.5, 2];

export const autoGrid = (penaltyMax: number): number[] => range(20).map((j) => penaltyMax * 0.7 ** j);

export function largestPenalty(cells: Cells, loss: CellLoss): number {
  const { byUnit } = loss;
  if (!byUnit) return vanishingPenalty(loss) / penaltyUnit(cells);
  const { errors } = visitAxes(byUnit, matrix(byUnit.width, 0), matrix(byUnit.periods, 0));
  return Math.sqrt(symmetricEigenvalues(gradientGram(byUnit, errors))[0]) / penaltyUnit(cells);
}

function splitCells(count: number, given: Int32Array | undefined, wanted: number, context: RunContext): Int32Array {
  if (given) return rankValues(new Float64Array(given.subarray(0, count))).codes;
  if (wanted > count)
    throw new InputError(`"folds" is ${wanted}, but there are only ${counted(count, 'cell')} to split.`);
  const places = context.random('folds').sample(count);
  return places.map((place) => place % wanted);
}

export interface Tuning {
  readonly grid: readonly number[];
  readonly errors: readonly number[];
  readonly penalty: number;
}

/** Remark 4.2: the penalty that best predicts held-out cells. */
export async function crossValidate(
  cells: Cells,
  givenFolds: Int32Array | undefined,
  { penaltyGrid, folds, tolerance, maxIterations }: Options,
  context: RunContext,
): Promise<Tuning> {
  const foldOf = splitCells(cells.y.length, givenFolds, folds, context);
  const count = extent(foldOf)[1] + 1;
  if (count < 2) throw new InputError('The fold column has one label; cross-validation needs at least two.');
  const grid =
    penaltyGrid === 'auto'
      ? autoGrid(largestPenalty(cells, lossesOf(cells)()))
      : penaltyGrid === 'paper'
        ? PAPER_GRID
        : penaltyGrid;
  const candidates = [...new Set(grid)].filter((penalty) => penalty > 0 || !cells.thin).sort((a, b) => b - a);
  const lambdas = candidates.map((penalty) => penalty * penaltyUnit(cells));
  const split = {
    cells,
    foldOf,
    lambdas,
    tolerance: Math.min(100 * tolerance, Math.max(tolerance, 1e-4)),
    maxIterations,
  };
  const scores = await context.map(scoreFold, split, count, {
    label: 'Cross-validation',
    heavy: cells.x.data.length > 5e4,
  });
  if (scores.flat().some(({ converged }) => !converged)) {
    context.notes.warn(
      'Some cross-validation fits did not converge, so their errors are rough. Raise "maxIterations".',
    );
  }
  const falling = candidates.slice(0, Math.min(...scores.map((fold) => fold.length)));
  const scored = grid.filter((penalty) => falling.includes(penalty));
  if (scored.length < grid.length) {
    context.notes.warn(
      `This model is so large that penalties under ${rounded(falling.at(-1)!)} were not tried: cross-validation stops ` +
        'once the error has risen twice running, or the fit would outgrow memory.',
    );
  }
  const errors = falling.map((_, j) => mean(scores.map((fold) => fold[j].mse)));
  const best = errors.indexOf(extent(errors)[0]);
  if (falling.length > 1 && (best === 0 || best === falling.length - 1)) {
    context.notes.warn(
      `Cross-validation chose ${rounded(falling[best])}, the ${best ? 'smallest' : 'largest'} penalty at the end of the grid. ` +
        'A better one may lie beyond it: give a wider "penaltyGrid".',
    );
  }
  return { grid: scored, errors: scored.map((penalty) => errors[falling.indexOf(penalty)]), penalty: falling[best] };
}
