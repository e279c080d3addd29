import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { normalDensity } from '../../../numerics/distributions';
import { add, type Matrix, matrix, subtract } from '../../../numerics/matrix';
import { recompose, type Svd, thresholdSingularValues, truncatedSvd } from '../../../numerics/svd';
import { dot, largestMagnitude, norm, sum } from '../../../numerics/vector';
import { descend, type Descended, type Local, type Model, moved, newtonStep, type Parameters } from '../descent';
import { addSlopes, times } from '../grid';
import { componentOf } from '../structure';
import { type Cells, likelihoodOf } from './model';

/** The minimiser of (3.2) at one penalty. Its structure holds the additive effects alone. */
export interface FirstStep extends Parameters {
  readonly penalty: number;
  readonly pi: Svd;
  /** Over NT. */
  readonly loss: number;
  readonly converged: boolean;
}

export interface Effort {
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** A bound on l''. The Poisson loss has none, so it starts from the mean count and is raised as needed. */
function curvatureBound({ family, y, observed }: Cells): number {
  if (family.name === 'quantile') return ((family.convex ? 1 : 2) * normalDensity(0)) / family.bandwidth;
  if (family.name === 'poisson') return sum(y.data) / sum(observed.data);
  return family.name === 'logit' || family.name === 'mixedLogit' ? 1 / 4 : 1;
}

/** At least the mean curvature of the Poisson loss along a move from where the fitted means are `means`. */
function curvatureAlong(move: Float64Array, means: Float64Array): number {
  let bent = 0;
  for (let i = 0; i < move.length; i++) {
    if (means[i] > 0) bent += means[i] * move[i] * move[i] * (move[i] > 0 ? Math.exp(move[i]) : 1);
  }
  return bent / dot(move, move);
}

function fitBeside(cells: Cells, model: Model, pi: Matrix, from: Parameters, effort: Effort): Descended {
  const offset: Model = (slopes, component) => model(slopes, add(component, pi));
  return descend({ model: offset, known: cells.known, ...effort, tolerance: effort.tolerance * cells.scale }, from);
}

/**
 * One Newton step in the slopes and effects, and the scores after it. A short step updates them to first order, for
 * free; that needs the exact curvature, which the random-coefficient logit does not give.
 */
function stepBeside(cells: Cells, model: Model, pi: Matrix, from: Parameters): [Parameters, Local] {
  const { known, scale, family } = cells;
  if (family.name !== 'mixedLogit') {
    const effects = componentOf(from.structure, known);
    const local = model(from.slopes, add(effects, pi));
    const step = newtonStep({ known }, from.structure, local, 0, 1e-3);
    const next = moved(from, step, 1);
    const change = addSlopes(subtract(componentOf(next.structure, known), effects), local.regressors, step.slopes);
    const scores = add(local.scores, times(local.weights, change));
    if (largestMagnitude(change.data) <= 0.2 * scale) return [next, { ...local, scores }];
  }
  const careful = fitBeside(cells, model, pi, from, { tolerance: 0.2, maxIterations: 1 });
  return [careful, careful.local];
}

/** Accelerated proximal gradient in Π, restarted whenever the momentum points uphill. */
export function solveFirstStep(cells: Cells, penalty: number, start: FirstStep, effort: Effort): FirstStep {
  const { model, loosened } = likelihoodOf(cells);
  const size = cells.y.data.length;
  let parameters: Parameters = { slopes: loosened(start.slopes), structure: start.structure };
  let decomposed = start.pi;
  let bound = curvatureBound(cells);
  let pi = recompose(decomposed);
  let [ahead, momentum, converged] = [pi, 1, false];
  for (let iteration = 0; iteration < effort.maxIterations && !converged; iteration++) {
    const [stepped, { scores, weights }] = stepBeside(cells, model, ahead, parameters);
    parameters = stepped;
    let next: Matrix;
    for (; ; bound *= 1.5) {
      decomposed = thresholdSingularValues(add(ahead, scores, -1 / bound), (size * penalty) / bound, decomposed);
      next = recompose(decomposed);
      const tooLong =
        cells.family.name === 'poisson' && curvatureAlong(subtract(next, ahead).data, weights.data) > bound;
      if (!tooLong) break;
    }
    const move = subtract(next, pi);
    converged = norm(move.data) <= effort.tolerance * Math.max(norm(decomposed.values), 1e-3 * cells.scale);
    if (dot(ahead.data, move.data) > dot(next.data, move.data)) momentum = 1;
    const following = (1 + Math.sqrt(1 + 4 * momentum ** 2)) / 2;
    ahead = add(next, move, (momentum - 1) / following);
    [pi, momentum] = [next, following];
  }
  const { slopes, structure, local } = fitBeside(cells, model, pi, parameters, {
    tolerance: 10 * effort.tolerance,
    maxIterations: 50,
  });
  return { penalty, slopes, structure, pi: decomposed, loss: local.loss / size, converged };
}

/** The solution at the least penalty that leaves Π at zero. */
export function topOfPath({ slopes, structure, local }: Descended): FirstStep {
  const { rows, cols, data } = local.scores;
  const pi = { u: matrix(rows, 0), values: new Float64Array(0), v: matrix(cols, 0) };
  const penalty = truncatedSvd(local.scores, 1).values[0] / data.length;
  return { penalty, slopes, structure, pi, loss: local.loss / data.length, converged: true };
}

/** The singular value from which a factor counts (3.4), in the units of the index. */
export function rankThreshold({ family, scale, y, observed }: Cells, penalty: number): number {
  const unit = family.name === 'quantile' ? scale : family.name === 'poisson' ? sum(observed.data) / sum(y.data) : 1;
  return y.data.length * penalty * unit;
}

export function thresholdRank(cells: Cells, { pi, penalty }: FirstStep): number {
  const threshold = rankThreshold(cells, penalty);
  return pi.values.filter((value) => value >= threshold).length;
}

/** The k that maximises σ_k / σ_{k+1}. */
export function ratioRank(values: Float64Array, most: number): number {
  const ratios = Array.from(values.subarray(0, most), (value, k) => value / (values[k + 1] ?? 0));
  return ratios.indexOf(Math.max(...ratios)) + 1;
}

interface Stretch {
  readonly cells: Cells;
  readonly start: FirstStep;
  readonly penalties: readonly number[];
  readonly effort: Effort;
}

const pathPoint = defineTask(
  'nonlinear-ife/penalty',
  ({ cells, start, penalties, effort }: Stretch) =>
    (index) =>
      solveFirstStep(cells, penalties[index], start, effort),
);

const PATH_LENGTH = 50;

/**
 * Goes down the penalties until the rank exceeds `mostFactors`. Warm starts make the path a chain, so only a problem
 * large enough to repay a second thread takes two penalties at a time.
 */
export async function penaltyPath(
  cells: Cells,
  top: FirstStep,
  mostFactors: number,
  effort: Effort,
  workspace: Workspace,
): Promise<FirstStep[]> {
  const heavy = cells.y.data.length * (cells.family.name === 'mixedLogit' ? 8 : 1) > 30000;
  const path = [top];
  while (path.length < PATH_LENGTH) {
    const places = [path.length, path.length + 1].slice(0, heavy ? 2 : 1).filter((k) => k < PATH_LENGTH);
    const penalties = places.map((k) => top.penalty * 0.9 ** k);
    const stretch = { cells, start: path[path.length - 1], penalties, effort };
    for (const point of await workspace.map(pathPoint, stretch, places.length, {
      label: `Trying penalty ${path.length}`,
      heavy,
    })) {
      if (thresholdRank(cells, point) > mostFactors) return path;
      path.push(point);
    }
  }
  return path;
}
