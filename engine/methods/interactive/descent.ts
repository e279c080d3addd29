import { type Matrix, matrix, scale, subtract } from '../../numerics/matrix';
import { crossProduct, multiply } from '../../numerics/products';
import { difference, dot, largestMagnitude, tabulate } from '../../numerics/vector';
import { applyBlocks, invertBlocks, unitBlocks } from './blocks';
import type { Known } from './effects';
import { addSlopes } from './grid';
import { addToLeadingInPlace, newtonSystem, type Solution } from './newton-system';
import { commonComponent, componentOf, moveStructure, standardForm, type Structure, withKnown } from './structure';

/** A loss summed over cells, with its derivatives in each cell's index; those are zero in the holes. */
export interface Local {
  readonly loss: number;
  readonly scores: Matrix;
  readonly weights: Matrix;
  /** The derivative of the index in each slope. */
  readonly regressors: readonly Matrix[];
  readonly slopeCurvature?: Matrix;
}

/** `component` is the part of the index that the slopes do not move. */
export type Model = (slopes: Float64Array, component: Matrix) => Local;

export interface Parameters {
  readonly slopes: Float64Array;
  readonly structure: Structure;
}

export interface Descent {
  readonly model: Model;
  readonly known: Known;
  /** κ of the penalty κ (|Λ|² + |F|²) / 2. */
  readonly ridge?: number;
  /** Converged when a Newton step moves no cell's index, holes included, by more than this. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Gives up when some |λ_i'f_t| stays above this. */
  readonly bound?: number;
  /** For least squares: solves for each unit's parameters exactly at every trial (variable projection). */
  readonly profileUnits?: boolean;
}

export interface Point extends Parameters {
  readonly component: Matrix;
  readonly local: Local;
  /** With the penalty. */
  readonly objective: number;
}

export interface Descended extends Point {
  readonly iterations: number;
  readonly outcome: 'converged' | 'runaway' | 'unfinished';
}

function refitUnits({ model, known }: Descent, { slopes, structure }: Parameters): Structure {
  const { scores, weights } = model(slopes, componentOf(structure, known));
  const { loadings, factors } = withKnown(structure, known);
  const step = applyBlocks(invertBlocks(unitBlocks(weights, factors)), multiply(scores, factors));
  return moveStructure(structure, step, matrix(factors.rows, loadings.cols), -1);
}

function pointAt(descent: Descent, parameters: Parameters): Point {
  const { model, known, ridge = 0, profileUnits } = descent;
  const { slopes } = parameters;
  const structure = standardForm(profileUnits ? refitUnits(descent, parameters) : parameters.structure, known);
  const component = componentOf(structure, known);
  const local = model(slopes, component);
  const [loadings, factors] = [structure.loadings.data, structure.factors.data];
  const objective = local.loss + (ridge * (dot(loadings, loadings) + dot(factors, factors))) / 2;
  return { slopes, structure, component, local, objective };
}

/** The damped Newton step, with the exact Hessian; a loss that is not convex falls back on its positive part. */
export function newtonStep(
  { known, ridge = 0, profileUnits }: Pick<Descent, 'known' | 'ridge' | 'profileUnits'>,
  structure: Structure,
  local: Local,
  damping: number,
  tolerance: number,
): Solution {
  const basis = withKnown(structure, known);
  const { scores, weights, regressors } = local;
  const bilinear = { rank: structure.factors.cols, scores, ridge };
  const curvature = { ...basis, ...local, bilinear, damping, unitDamping: profileUnits ? 0 : damping };
  let system = newtonSystem(curvature);
  if (system.indefinite) {
    const positive = weights.data.map((weight) => Math.max(weight, 0));
    system = newtonSystem({ ...curvature, weights: { ...weights, data: positive } });
  }
  const right = {
    slopes: tabulate(regressors.length, (k) => -dot(regressors[k].data, scores.data)),
    units: addToLeadingInPlace(scale(multiply(scores, basis.factors), -1), structure.loadings, -ridge),
    periods: addToLeadingInPlace(scale(crossProduct(scores, basis.loadings), -1), structure.factors, -ridge),
  };
  return system.solve(right, tolerance, 1e-28 * Math.abs(local.loss));
}

export const moved = ({ slopes, structure }: Parameters, step: Solution, length: number): Parameters => ({
  slopes: slopes.map((slope, k) => slope + length * step.slopes[k]),
  structure: moveStructure(structure, step.units, step.periods, length),
});

/** Halves the step until the objective does not rise by more than rounding. */
function halve(
  descent: Descent,
  from: Point,
  step: Solution,
  first: number,
): { point: Point; length: number } | undefined {
  for (let length = first; length > 1e-12; length /= 2) {
    const point = pointAt(descent, moved(from, step, length));
    if (point.objective <= from.objective + 1e-13 * Math.abs(from.objective)) return { point, length };
  }
  return undefined;
}

function indexMove(from: Point, to: Point): Float64Array {
  const slopes = difference(to.slopes, from.slopes);
  return addSlopes(subtract(to.component, from.component), from.local.regressors, slopes).data;
}

/** A path to a finite minimum may cross the bound and return, but does not stay beyond it for long. */
const STEPS_BEYOND_BOUND = 8;

/** Levenberg-Marquardt descent in the slopes, effects, loadings and factors to the nearest local minimum. */
export function descend(descent: Descent, start: Parameters): Descended {
  const { tolerance, maxIterations, bound = Infinity } = descent;
  let point = pointAt(descent, start);
  let damping = start.structure.factors.cols ? 0.05 : 0;
  let [iterations, beyond, converged] = [0, 0, false];
  let previous: Float64Array | undefined;
  let firstLength = 1;
  while (!converged && beyond < STEPS_BEYOND_BOUND && iterations < maxIterations) {
    iterations++;
    const step = newtonStep(descent, point.structure, point.local, damping, damping > 1e-3 ? 0.03 : 1e-3);
    const next = halve(descent, point, step, firstLength);
    if (!next) break;
    const move = indexMove(point, next.point);
    const settled = largestMagnitude(move) <= tolerance * next.length;
    point = next.point;
    beyond = bound < Infinity && largestMagnitude(commonComponent(point.structure).data) > bound ? beyond + 1 : 0;
    converged = settled && damping < 1e-3;
    const trusted = settled || (next.length === firstLength && step.complete);
    damping = trusted ? damping / 5 : Math.min(100, Math.max(3 * damping, 1e-6));
    // Where the curvature is understated the steps swing to and fro, and half a step lands between.
    firstLength = previous && dot(move, previous) < -0.5 * dot(previous, previous) ? 0.5 : 1;
    previous = move;
  }
  return { ...point, iterations, outcome: beyond ? 'runaway' : converged ? 'converged' : 'unfinished' };
}
