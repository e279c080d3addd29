import { symmetricEigen } from '../../../numerics/eigen';
import { add, leadingColumns, type Matrix, matrix, scale, scaleColumns, subtract } from '../../../numerics/matrix';
import type { ShrinkOptions, Shrunk } from '../../../numerics/nuclear-norm';
import { crossProduct, gram, multiply, multiplyTransposed } from '../../../numerics/products';
import { qr } from '../../../numerics/qr';
import type { Svd } from '../../../numerics/svd';
import { addScaledInPlace, dot, norm } from '../../../numerics/vector';
import { sideBySide } from '../../interactive/grid';
import { gradientGram, gradientOnPeriods, type UnitLoss, visitAxes } from './unit-loss';

// The accelerated proximal gradient of Appendix B for a G too large to form. Each step thresholds within a few
// directions in time, and one round of subspace iteration turns those towards the leading ones for the next.

/** G = paths axes', with orthonormal axes. */
export interface Thin {
  readonly paths: Matrix;
  readonly axes: Matrix;
}

interface Point extends Thin {
  /** The fit less the outcome, by cell. */
  readonly errors: Float64Array;
}

export type ThinFit = Omit<Shrunk, 'g'>;

export const thinOf = ({ u, values, v }: Svd): Thin => ({ paths: scaleColumns(u, values), axes: v });

/** Directions kept beyond those above the threshold. */
const SPARE = 3;
/** Directions are added only after a step this short: before, signal not yet fitted makes noise look like rank. */
const NEARLY_SETTLED = 3e-3;

const inner = (a: Matrix, b: Matrix): number => dot(a.data, b.data);

function ahead(now: Float64Array, last: Float64Array, momentum: number): Float64Array {
  const result = now.slice();
  addScaledInPlace(result, momentum, now);
  addScaledInPlace(result, -momentum, last);
  return result;
}

const aheadOf = (now: Matrix, last: Matrix, momentum: number): Matrix =>
  matrix(now.rows, now.cols, ahead(now.data, last.data, momentum));

/** G'Q, and what the directions Q leave of the paths. */
function split({ paths, axes }: Thin, span: Matrix): { inside: Matrix; outside: Matrix } {
  const shares = crossProduct(paths, span);
  return { inside: multiply(axes, shares), outside: subtract(paths, multiplyTransposed(span, shares)) };
}

interface Pace {
  readonly momentum: number;
  readonly tau: number;
  /** The axes of the last point against those of this one. */
  readonly overlap: Matrix;
}

/** The proximal step from the extrapolated point Z, among the matrices whose paths lie in `span`. */
function stepWithin(loss: UnitLoss, lambda: number, span: Matrix, [now, last]: Point[], pace: Pace) {
  const { momentum, tau, overlap } = pace;
  const [near, far] = [split(now, span), split(last, span)];
  const errors = ahead(now.errors, last.errors, momentum);
  const from = aheadOf(near.inside, far.inside, momentum);
  const target = add(from, gradientOnPeriods(loss, errors, span), -1 / tau);
  const { values: squares, vectors } = symmetricEigen(gram(target));
  const sizes = squares.filter((square) => square > 1e-14 * squares[0]).map(Math.sqrt);
  const values = sizes.filter((size) => size > lambda / tau).map((size) => size - lambda / tau);
  const turn = leadingColumns(vectors, Math.min(sizes.length, values.length + SPARE));
  const tried = multiply(
    target,
    scaleColumns(
      turn,
      sizes.map((size) => 1 / size),
    ),
  );
  const kept = leadingColumns(turn, values.length);
  const components = { u: multiply(span, kept), values, v: leadingColumns(tried, values.length) };

  // Lengths are summed from differences inside and outside the span, so that a short step keeps its digits.
  const inside = multiplyTransposed(components.v, scaleColumns(kept, values));
  const step = subtract(inside, from);
  const own = inner(near.outside, near.outside);
  const mixed = inner(near.outside, multiply(far.outside, overlap));
  const along = (1 + momentum) * own - momentum * mixed;
  const left = (1 + momentum) * (along - momentum * mixed) + momentum ** 2 * inner(far.outside, far.outside);
  const moved = inner(step, step) + Math.max(0, left);
  return { components, tried, errors, moved, downhill: inner(step, subtract(inside, near.inside)) + along };
}

/** Directions in time, outside those in use, along which the gradient exceeds `bar`; at most `most`. */
function missedDirections(loss: UnitLoss, { errors, paths }: Point, bar: number, most: number): Matrix {
  const used = qr(paths).q;
  const without = (a: Matrix): Matrix => subtract(a, multiplyTransposed(multiply(a, used), used));
  const half = without(gradientGram(loss, errors));
  const { values, vectors } = symmetricEigen(subtract(half, multiply(used, crossProduct(used, half))), most + SPARE);
  const count = values.filter((value) => value > bar * bar).length;
  return leadingColumns(vectors, count && Math.min(vectors.cols, count + SPARE));
}

/** A fit whose rank passes `loss.mostRank` is given up, as not converged. */
export function minimizeThin(
  loss: UnitLoss,
  lambda: number,
  { tolerance, maxIterations }: ShrinkOptions,
  start: Thin = { paths: matrix(loss.periods, 0), axes: matrix(loss.width, 0) },
): ThinFit {
  let now: Point = { ...start, errors: visitAxes(loss, start.axes, start.paths).errors };
  let last = now;
  let pace: Pace = { momentum: 0, tau: loss.lipschitz, overlap: gram(now.axes) };
  let weight = 1;
  const widened = (bar: number): Matrix =>
    missedDirections(loss, now, bar, Math.max(4, Math.min(now.paths.cols, loss.mostRank - now.paths.cols)));
  let span = qr(sideBySide(now.paths, widened(now.paths.cols ? lambda : 0))).q;
  for (let iterations = 1; ;) {
    const { components, tried, errors, moved, downhill } = stepWithin(loss, lambda, span, [now, last], pace);
    const thin = thinOf(components);
    const seen = visitAxes(loss, tried, thin.paths, now.errors);
    addScaledInPlace(errors, -1, seen.errors);
    const curvature = moved && dot(errors, errors) / moved;
    let { tau } = pace;
    if (curvature > tau && tau < loss.lipschitz) {
      pace = { ...pace, tau: Math.min(loss.lipschitz, Math.max(curvature, tau / 0.8)) };
      continue;
    }
    const [rank, allowed] = [components.values.length, tolerance * norm(components.values) + (1e-10 * lambda) / tau];
    const settled = Math.sqrt(moved) <= allowed;
    [last, now] = [now, { ...thin, errors: seen.errors }];
    const crowded = rank === span.cols && Math.sqrt(moved) <= NEARLY_SETTLED * norm(components.values);
    const missed = settled || crowded ? widened(lambda + 2 * tau * allowed) : matrix(loss.periods, 0);
    const converged = settled && missed.cols === 0;
    if (converged || iterations++ >= maxIterations || rank > loss.mostRank)
      return { components, iterations, converged };

    if (downhill < 0) weight = 1;
    const nextWeight = (1 + Math.sqrt(1 + 4 * weight * weight)) / 2;
    const momentum = (weight - 1) / nextWeight;
    weight = nextWeight;
    if (curvature < 0.3 * tau) tau = Math.max(0.8 * tau, 1e-3 * loss.lipschitz);
    const overlap = crossProduct(last.axes, tried);
    pace = { momentum, tau, overlap: leadingColumns(overlap, rank) };
    const padded = sideBySide(now.paths, matrix(loss.periods, tried.cols - rank));
    const slope = scale(aheadOf(seen.slope, seen.earlierSlope, momentum), 1 / tau);
    span = qr(sideBySide(subtract(aheadOf(padded, multiply(last.paths, overlap), momentum), slope), missed)).q;
  }
}
