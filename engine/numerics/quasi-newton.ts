import { addScaledInPlace, difference, dot, norm } from './vector';

/** Returns the value at `x` and writes the gradient there. Infinity marks a point outside the domain. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

export interface MinimizeOptions {
  /** Converged when no entry of the gradient exceeds this. */
  readonly gradientTolerance?: number;
  readonly maxIterations?: number;
  /** Curvature pairs kept. */
  readonly memory?: number;
}

interface Point {
  readonly x: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Minimum extends Point {
  readonly iterations: number;
  readonly converged: boolean;
}

interface Curvature {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly product: number;
}

function evaluate(f: Objective, x: Float64Array): Point {
  const gradient = new Float64Array(x.length);
  return { x, value: f(x, gradient), gradient };
}

/** The two-loop recursion (Nocedal and Wright 2006, algorithm 7.4). */
function descentDirection(gradient: Float64Array, history: Curvature[]): Float64Array {
  const direction = gradient.map((value) => -value);
  const weights = new Float64Array(history.length);
  for (let k = history.length - 1; k >= 0; k--) {
    weights[k] = dot(history[k].step, direction) / history[k].product;
    addScaledInPlace(direction, -weights[k], history[k].change);
  }
  const last = history.at(-1);
  const length = last ? last.product / dot(last.change, last.change) : 1 / norm(gradient);
  for (let i = 0; i < direction.length; i++) direction[i] *= length;
  history.forEach(({ step, change, product }, k) =>
    addScaledInPlace(direction, weights[k] - dot(change, direction) / product, step),
  );
  return direction;
}

/** A Wolfe step. Where values differ by rounding alone, the slope decides (Hager and Zhang 2005). */
function lineSearch(f: Objective, from: Point, direction: Float64Array): Point | undefined {
  const slope = dot(from.gradient, direction);
  let [short, long, length] = [0, Infinity, 1];
  let lower: Point | undefined;
  for (let trial = 0; trial < 60 && slope < 0; trial++) {
    const x = from.x.slice();
    addScaledInPlace(x, length, direction);
    const point = evaluate(f, x);
    const slopeThere = dot(point.gradient, direction);
    const level = Math.abs(point.value - from.value) <= 1e-13 * Math.abs(from.value);
    const fell = level ? slopeThere <= -0.8 * slope : point.value <= from.value + 1e-4 * length * slope;
    if (!fell || !Number.isFinite(slopeThere)) long = length;
    else if (slopeThere >= 0.9 * slope) return point;
    else [short, lower] = [length, point];
    length = long === Infinity ? 3 * length : (short + long) / 2;
  }
  return lower && lower.value < from.value ? lower : undefined;
}

/** Limited-memory BFGS. */
export function lbfgs(f: Objective, start: ArrayLike<number>, options: MinimizeOptions = {}): Minimum {
  const { gradientTolerance = 1e-8, maxIterations = 1000, memory = 10 } = options;
  const isFlat = ({ value, gradient }: Point): boolean =>
    Number.isFinite(value) && gradient.every((slope) => Math.abs(slope) <= gradientTolerance);
  let point = evaluate(f, new Float64Array(start));
  let history: Curvature[] = [];
  let iterations = 0;
  for (; iterations < maxIterations && !isFlat(point); iterations++) {
    const from = point;
    const next = lineSearch(f, from, descentDirection(from.gradient, history));
    if (!next) {
      if (history.length === 0) break;
      history = [];
      continue;
    }
    const step = difference(next.x, from.x);
    const change = difference(next.gradient, from.gradient);
    const product = dot(step, change);
    if (product > 0 && history.push({ step, change, product }) > memory) history.shift();
    point = next;
  }
  return { ...point, iterations, converged: isFlat(point) };
}

/** BFGS for a few parameters: the same recursion, with a memory long enough to span them all several times. */
export const bfgs = (f: Objective, start: ArrayLike<number>, options: MinimizeOptions = {}): Minimum =>
  lbfgs(f, start, { memory: Math.max(30, 3 * start.length), ...options });
