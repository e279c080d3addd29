import { brentRoot } from '../../../numerics/brent';
import { normalCdf } from '../../../numerics/distributions';
import { dot, norm } from '../../../numerics/vector';
import type { Moment } from './model';
import { statistic, type Vertices } from './vertices';

/** The conditional test of Andrews, Roth and Pakes, after an optional first stage. */
export interface Test {
  /** The size of the conditional stage. */
  readonly size: number;
  /** The first stage rejects a statistic above this. */
  readonly cutoff: number;
  /** The first stage rejects a target further than `halfLength` from this estimator. */
  readonly fixed?: { readonly estimator: Moment; readonly halfLength: number };
}

/** A statistic that should be zero can be this far above it by rounding. */
const ZERO = 1e-9;
const INSIDE = 1e-8;
const STEPS = 16;

function logUpperTail(x: number): number {
  if (x < 30) return Math.log(normalCdf(-x));
  return -0.5 * x * x - Math.log(x * Math.sqrt(2 * Math.PI)) + Math.log1p(-(1 - (3 - 15 / x ** 2) / x ** 2) / x ** 2);
}

/** P(Z > x), for a standard normal Z truncated to [low, high]. */
export function truncatedTail(x: number, low: number, high: number): number {
  if (!(high - low > 1e-12)) return 1;
  if (low <= 5) {
    const beyond = normalCdf(-high);
    return (normalCdf(-x) - beyond) / (normalCdf(-low) - beyond);
  }
  const [atLow, atX, atHigh] = [low, x, high].map(logUpperTail);
  return (Math.exp(atX - atLow) * Math.expm1(atHigh - atX)) / Math.expm1(atHigh - atLow);
}

/** The p-value at `theta`, where `vertex` is optimal: (19) and (20) of the 2020 draft, with Lemma A.3 for hybrids. */
function pValue(vertices: Vertices, vertex: Moment, theta: number, test: Test, truncateAbove = true): number {
  const eta = statistic(vertex, theta);
  if (eta <= ZERO) return 1;
  const sd = norm(vertex.noise);
  if (sd < 1e-7) return 0;
  const z = eta / sd;
  let below = z + 9;
  let above = Math.min(9, Math.max(0, test.cutoff / sd - z));
  if (test.fixed) {
    const { estimator, halfLength } = test.fixed;
    const rate = dot(estimator.noise, vertex.noise) / sd;
    const gap = Math.sign(rate) * (theta - estimator.value);
    if (Math.abs(rate) > 1e-12) {
      below = Math.min(below, Math.max(0, halfLength - gap) / Math.abs(rate));
      above = Math.min(above, Math.max(0, halfLength + gap) / Math.abs(rate));
    }
  }
  below = vertices.reach(vertex, theta, 0, -1 / sd, below);
  if (truncateAbove) above = vertices.reach(vertex, theta, 0, 1 / sd, above);
  return truncatedTail(z, z - below, z + above);
}

export function accepts(vertices: Vertices, theta: number, test: Test): boolean {
  if (test.fixed && Math.abs(theta - test.fixed.estimator.value) > test.fixed.halfLength) return false;
  if (vertices.empty) return true;
  const vertex = vertices.best(theta);
  return statistic(vertex, theta) <= test.cutoff + ZERO && pValue(vertices, vertex, theta, test) >= test.size;
}

// From here on x is `side` times theta, so that either end of an interval is a supremum; -Infinity means none.

/** The supremum of the x whose statistic is at most `cutoff`. The statistic is convex, so Newton's steps end exactly. */
export function lastBelow(vertices: Vertices, side: number, cutoff: number): number {
  if (vertices.empty) return Infinity;
  let vertex = vertices.best(side * vertices.far);
  if (side * vertex.slope > 0 || (vertex.slope === 0 && vertex.value <= cutoff + ZERO)) return Infinity;
  while (side * vertex.slope < 0) {
    const theta = (vertex.value - cutoff) / vertex.slope;
    const next = vertices.best(theta);
    if (next === vertex || statistic(next, theta) <= cutoff + ZERO * (1 + Math.abs(next.value))) return side * theta;
    vertex = next;
  }
  return -Infinity;
}

/**
 * The supremum of the accepted x up to `limit`, if it exceeds `floor`. The accepted set can have several pieces, but
 * every kink of the statistic touches it, so the supremum lies on the outermost linear piece.
 */
export function lastAccepted(vertices: Vertices, side: number, test: Test, floor: number, limit = Infinity): number {
  const { fixed } = test;
  if (fixed) {
    limit = Math.min(limit, side * fixed.estimator.value + fixed.halfLength);
    floor = Math.max(floor, side * fixed.estimator.value - fixed.halfLength + INSIDE);
  } else if (test.cutoff < Infinity) limit = Math.min(limit, lastBelow(vertices, side, test.cutoff));
  if (limit <= floor) return -Infinity;
  if (vertices.empty) return limit;

  const far = vertices.far;
  let outer = limit < Infinity ? limit - INSIDE : Math.max(far, floor + 1);
  const vertex = vertices.best(side * outer);
  const excess = (x: number): number => pValue(vertices, vertex, side * x, test) - test.size;
  if (excess(outer) >= 0) return limit;

  // Two passes: the first finds the kink roughly, and the second, from nearby, keeps its digits.
  const bottom = Math.max(floor, Math.min(outer, 0) - far);
  let kink = outer - vertices.reach(vertex, side * outer, -side, 0, outer - bottom);
  if (outer - kink > 1e3) kink += 1 - vertices.reach(vertex, side * (kink + 1), -side, 0, kink + 1 - bottom);
  const zero = side * vertex.slope < 0 ? (side * vertex.value) / vertex.slope : -Infinity;
  const inner = Math.max(kink, zero, bottom);
  if (limit === Infinity) {
    // Without its upper truncation the p-value is larger and falls with x: once that rejects, all beyond is rejected.
    let span = 1;
    while (span < far && pValue(vertices, vertex, side * (inner + span), test, false) >= test.size) span *= 2;
    outer = inner + span;
    if (excess(outer) >= 0) return Infinity;
  }
  const stride = (outer - inner) / STEPS;
  for (let step = STEPS - 1; step >= 0; step--) {
    const x = inner + (step ? step * stride : Math.min(INSIDE, stride / 2));
    if (excess(x) >= 0) return brentRoot(excess, x, inner + (step + 1) * stride, 1e-9)?.x ?? x;
  }
  return inner > bottom + INSIDE ? inner : -Infinity;
}
