// One unit's rows in the ADMM of fusion.ts. Each has a score c in [τ - 1, τ], and the step for r and h is
// c ← clip(c + κ(y - π'θ̄)). A score on a bound stays there while its residual keeps its sign, so only the rows near the
// curve are visited.
import { at, copy, get, getInteger, set } from './heap';

const HEADER = 8;
/** The margin widens when a screening lasts fewer iterations than the first, and narrows when it lasts the second. */
const SHORT_LIFE = 16;
const LONG_LIFE = 256;

/** The head of a unit's state. */
@unmanaged
class Rows {
  /** A row of the basis is zero but for `span` entries, from its place in `firsts`. */
  entries!: usize; firsts!: usize; span!: i32; y!: usize; count!: i32; width!: i32;
  scores!: usize;
  /** Π'c. */
  pull!: usize;
  /** The rows within `margin` of the curve `anchor`, or with a score that can move. */
  near!: i32; list!: usize; anchor!: usize; age!: i32; margin!: f64;
}

/** A near row, copied so that an iteration reads one stretch of memory. Its entries follow. */
@unmanaged
class NearRow {
  y!: f64; score!: f64; row!: i32; first!: i32;
}

const NEAR_HEADER = 3;

function nearRow(list: usize, span: i32, k: i32): NearRow {
  return changetype<NearRow>(at(list, k * (NEAR_HEADER + span)));
}

/** The doubles that a unit's state takes. `width` is even, and so is this. */
export function fusionRowsRoom(count: i32, width: i32, span: i32): i32 {
  return HEADER + 2 * width + count * (1 + NEAR_HEADER + span);
}

/** Lays a state out in cleared memory, from the scores of the unit's own fit. `span` is even. */
export function openFusionRows(
  state: usize, entries: usize, firsts: usize, span: i32, y: usize, count: i32, width: i32, scores: usize, margin: f64,
): void {
  const u = changetype<Rows>(state);
  u.entries = entries; u.firsts = firsts; u.span = span; u.y = y; u.count = count; u.width = width;
  u.margin = margin; u.age = LONG_LIFE;
  u.pull = at(state, HEADER); u.anchor = at(u.pull, width); u.scores = at(u.anchor, width); u.list = at(u.scores, count);
  copy(u.scores, scores, count);
  for (let t = 0; t < count; t++) evenAdd(at(u.pull, getInteger(firsts, t)), get(scores, t), at(entries, t * span), span);
}

/** A dot product for short vectors of even length. */
export function evenDot(x: usize, y: usize, n: i32): f64 {
  let total = f64x2.splat(0);
  for (let b: usize = 0, end = usize(n) << 3; b < end; b += 16) total = f64x2.add(total, f64x2.mul(v128.load(x + b), v128.load(y + b)));
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** y += weight x, likewise. */
export function evenAdd(y: usize, weight: f64, x: usize, n: i32): void {
  const w = f64x2.splat(weight);
  for (let b: usize = 0, end = usize(n) << 3; b < end; b += 16) v128.store(y + b, f64x2.add(v128.load(y + b), f64x2.mul(w, v128.load(x + b))));
}

/** Sorts the rows afresh into those near the curve `ahead` and the rest. */
function screenRows(u: Rows, ahead: usize, tau: f64): void {
  const entries = u.entries, firsts = u.firsts, span = u.span, y = u.y, scores = u.scores, margin = u.margin;
  for (let k = 0; k < u.near; k++) set(scores, nearRow(u.list, span, k).row, nearRow(u.list, span, k).score);
  copy(u.anchor, ahead, u.width);
  let near = 0;
  for (let t = 0, count = u.count; t < count; t++) {
    const row = at(entries, t * span), first = getInteger(firsts, t), score = get(scores, t);
    const gap = get(y, t) - evenDot(row, at(ahead, first), span);
    if (abs(gap) > margin && score === tau - f64(gap < 0)) continue;
    const kept = nearRow(u.list, span, near++);
    kept.y = get(y, t); kept.score = score; kept.row = t; kept.first = first;
    for (let b = 0; b < span; b++) set(changetype<usize>(kept), NEAR_HEADER + b, get(row, b));
  }
  u.near = near;
  u.age = 0;
}

/**
 * Updates the scores at the curve `ahead`. Sets `right` to Π'c and `moved` to its change, and returns the sum of squares
 * of the change in c.
 */
export function updateScores(state: usize, ahead: usize, right: usize, moved: usize, tau: f64, kappa: f64): f64 {
  const u = changetype<Rows>(state), stride = usize(u.width) << 3, anchor = u.anchor, pull = u.pull;
  let drifts = f64x2.splat(0);
  for (let b: usize = 0; b < stride; b += 16) {
    drifts = f64x2.pmax(drifts, f64x2.abs(f64x2.sub(v128.load(ahead + b), v128.load(anchor + b))));
    v128.store(moved + b, f64x2.splat(0));
  }
  // A row of the basis is not negative and sums to √H, which bounds how far the curve has moved.
  const drift = max(f64x2.extract_lane(drifts, 0), f64x2.extract_lane(drifts, 1)) * sqrt(f64(u.width));
  if (++u.age >= LONG_LIFE || drift >= u.margin) {
    if (u.age < SHORT_LIFE) u.margin *= 1.5;
    else if (u.age >= LONG_LIFE && u.near > u.width) u.margin /= 2;
    screenRows(u, ahead, tau);
  }
  const span = u.span, list = u.list;
  const low = f64x2.splat(tau - 1), high = f64x2.splat(tau);
  let squares: f64 = 0;
  for (let k = 0, near = u.near; k < near; k++) {
    const kept = nearRow(list, span, k), row = at(changetype<usize>(kept), NEAR_HEADER), first = kept.first, before = kept.score;
    const free = before + kappa * (kept.y - evenDot(row, at(ahead, first), span));
    const score = f64x2.extract_lane(f64x2.pmin(f64x2.pmax(f64x2.splat(free), low), high), 0);
    if (score === before) continue;
    kept.score = score;
    evenAdd(at(moved, first), score - before, row, span);
    squares += (score - before) * (score - before);
  }
  for (let b: usize = 0; b < stride; b += 16) {
    const total = f64x2.add(v128.load(pull + b), v128.load(moved + b));
    v128.store(pull + b, total);
    v128.store(right + b, total);
  }
  return squares;
}
