import { choleskySolve, orderedCholesky } from './cholesky';
import { gramOfColumns } from './products';
import { leadingColumns, submatrix } from './matrix';
import { addScaledInPlace, difference, dot, range } from './vector';

/** One application of a map that never raises the objective. */
export interface Step {
  readonly next: Float64Array;
  /** At the point given, not at `next`. */
  readonly objective: number;
}

export interface FixedPointOptions<S> {
  /** Converged when a plain step moves no entry by more than this. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Objectives closer than this are equal but for rounding. */
  readonly slack: number;
  readonly memory: number;
  readonly hopeless?: (step: S) => boolean;
}

function isWithin(values: Float64Array, bound: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= bound)) return false;
  return true;
}

interface Secant {
  readonly ofNext: Float64Array;
  readonly ofMove: Float64Array;
}

/** The mix of recent steps that would make the move least, were the map linear. */
function extrapolate(next: Float64Array, move: Float64Array, history: Secant[]): Float64Array {
  const moments = gramOfColumns([...history.map(({ ofMove }) => ofMove), move]);
  const factor = orderedCholesky(leadingColumns(submatrix(moments, range(history.length)), history.length), 1e-12);
  const weights = choleskySolve(factor, submatrix(moments, [history.length], factor.kept).data);
  const guess = next.slice();
  factor.kept.forEach((place, k) => addScaledInPlace(guess, -weights[k], history[place].ofNext));
  return guess;
}

/**
 * Iterates a descending map with Anderson acceleration (Walker and Ni 2011). A guess is kept only if it lowers the
 * objective and goes the way of the plain step, which keeps it from being drawn to a saddle point.
 */
export function findFixedPoint<S extends Step>(
  map: (state: Float64Array) => S,
  start: Float64Array,
  { tolerance, maxIterations, slack, memory, hopeless }: FixedPointOptions<S>,
): { step: S; iterations: number; converged: boolean } {
  let state = start;
  let step = map(state);
  let move = difference(step.next, state);
  let history: Secant[] = [];
  let stride = 1;
  for (let iterations = 1; ; iterations++) {
    const converged = isWithin(move, tolerance);
    if (converged || iterations >= maxIterations || hopeless?.(step)) return { step, iterations, converged };
    let guess = history.length ? extrapolate(step.next, move, history) : step.next;
    if (dot(difference(guess, state), move) <= 0) {
      // The objective bends down here, so strides lengthen until it stops falling.
      guess = state.slice();
      addScaledInPlace(guess, (stride *= 2), move);
    } else stride = 1;
    let trial = map(guess);
    if (guess !== step.next && !(trial.objective <= step.objective + slack)) {
      [guess, history, stride] = [step.next, [], 1];
      trial = map(guess);
      iterations++;
    }
    const trialMove = difference(trial.next, guess);
    const secant = { ofNext: difference(trial.next, step.next), ofMove: difference(trialMove, move) };
    history = [secant, ...history.slice(0, memory - 1)];
    [state, step, move] = [guess, trial, trialMove];
  }
}
