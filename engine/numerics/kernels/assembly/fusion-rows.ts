// One unit's rows in the ADMM of fusion.ts. A row whose residual keeps its sign has the score c = τ or τ - 1 and the
// multiplier h = π'η - c, with η = κ times the last change in θ. Such rows enter through Σ ππ' and Σ cπ alone, so only
// those near the curve are visited. The iterates are those of the plain algorithm.
import { at, clear, copy, get, getInteger, mark, release, reserve, set, setInteger } from './heap';
import { addCrossVector, multiplyVector } from './product';
import { addScaled, dot } from './vector';

const HEADER = 16;
/** The margin widens when a screening lasts fewer iterations than the first, and narrows when it lasts the second. */
const SHORT_LIFE = 16;
const LONG_LIFE = 128;

/** The head of a unit's state. Designs are held by columns. */
@unmanaged
class Rows {
  design!: usize; y!: usize; moments!: usize; count!: i32; width!: i32;
  /** For every row: h, or NaN while it is implied; and the last r. */
  h!: usize; r!: usize;
  /** The rows within `margin` of the curve `anchor`, padded with zeros to an even `stride`. */
  near!: i32; stride!: i32; index!: usize; nearDesign!: usize; nearY!: usize; nearFit!: usize; nearH!: usize; nearR!: usize;
  margin!: f64; anchor!: usize; age!: i32;
  farMoments!: usize; farScores!: usize; eta!: usize; previous!: usize; scratch!: usize;
}

/** The doubles that a unit's state takes. `width` is even. */
export function fusionRowsRoom(count: i32, width: i32): i32 {
  return HEADER + ((count + 1) & ~1) * (width + 7) + width * (width + 5);
}

/** Lays a state out in cleared memory, from the residuals and scores of the unit's own fit. */
export function openFusionRows(
  state: usize, design: usize, y: usize, moments: usize, count: i32, width: i32, residuals: usize, scores: usize, margin: f64,
): void {
  const u = changetype<Rows>(state), room = (count + 1) & ~1;
  u.design = design; u.y = y; u.moments = moments; u.count = count; u.width = width; u.margin = margin; u.age = LONG_LIFE;
  u.h = at(state, HEADER); u.r = at(u.h, room); u.index = at(u.r, room);
  u.nearY = at(u.index, room); u.nearFit = at(u.nearY, room); u.nearH = at(u.nearFit, room); u.nearR = at(u.nearH, room);
  u.nearDesign = at(u.nearR, room); u.farMoments = at(u.nearDesign, room * width);
  u.farScores = at(u.farMoments, width * width); u.anchor = at(u.farScores, width); u.eta = at(u.anchor, width);
  u.previous = at(u.eta, width); u.scratch = at(u.previous, width);
  copy(u.r, residuals, count);
  addScaled(u.h, -1, scores, count);
}

function gatherNear(u: Rows, theta: usize, tau: f64): void {
  const count = u.count, width = u.width, stride = (u.stride = (u.near + 1) & ~1);
  for (let k = 0; k < stride; k++) {
    const real = k < u.near, t = real ? getInteger(u.index, k) : 0;
    let fit: f64 = 0, implied: f64 = get(u.r, t) > 0 ? -tau : 1 - tau;
    for (let b = 0; b < width; b++) {
      const x = real ? get(u.design, b * count + t) : 0;
      set(u.nearDesign, b * stride + k, x);
      fit += x * get(theta, b);
      implied += x * get(u.eta, b);
    }
    set(u.nearFit, k, fit);
    set(u.nearY, k, real ? get(u.y, t) : 0);
    set(u.nearH, k, !real ? 0 : isNaN(get(u.h, t)) ? implied : get(u.h, t));
  }
  for (let b = 0; b < width; b++) {
    for (let c = 0; c <= b; c++) {
      const far = get(u.moments, b * width + c) - dot(at(u.nearDesign, b * stride), at(u.nearDesign, c * stride), stride);
      set(u.farMoments, b * width + c, far);
      set(u.farMoments, c * width + b, far);
    }
  }
}

/** Sorts the rows afresh into those near the curve in `scratch` and the rest. */
export function screenFusionRows(state: usize, theta: usize, tau: f64): void {
  const u = changetype<Rows>(state), count = u.count;
  for (let k = 0; k < u.near; k++) {
    set(u.h, getInteger(u.index, k), get(u.nearH, k));
    set(u.r, getInteger(u.index, k), get(u.nearR, k));
  }
  const marked = mark(), scores = reserve(count);
  copy(u.anchor, u.scratch, u.width);
  clear(scores, count);
  addCrossVector(scores, u.design, u.width, count, u.anchor);
  let near = 0;
  for (let t = 0; t < count; t++) {
    const gap = get(u.y, t) - get(scores, t);
    const far = abs(gap) > u.margin && gap * get(u.r, t) > 0;
    set(scores, t, far ? tau - f64(gap < 0) : 0);
    if (far) set(u.h, t, NaN);
    else setInteger(u.index, near++, t);
  }
  multiplyVector(u.farScores, u.design, u.width, count, scores);
  release(marked);
  u.near = near;
  u.age = 0;
  gatherNear(u, theta, tau);
}

/** Updates the residuals r, and sets `right` to Π'(κ(y - r) - h). */
export function splitResiduals(state: usize, right: usize, theta: usize, work: usize, tau: f64, kappa: f64): void {
  const u = changetype<Rows>(state), width = u.width;
  let drift: f64 = 0;
  for (let b = 0; b < width; b++) {
    const ahead = get(theta, b) + get(u.eta, b) / kappa, moved = abs(ahead - get(u.anchor, b));
    set(u.scratch, b, ahead);
    set(u.previous, b, get(theta, b));
    if (moved > drift) drift = moved;
  }
  // A row of the basis is not negative and sums to √H, which bounds how far the curve has moved.
  if (++u.age >= LONG_LIFE || drift * sqrt(f64(width)) >= u.margin) {
    if (u.age < SHORT_LIFE) u.margin *= 1.5;
    else if (u.age >= LONG_LIFE && u.near > 2 * width) u.margin /= 2;
    screenFusionRows(state, theta, tau);
  }
  const step = f64x2.splat(kappa), inverse = f64x2.splat(1 / kappa);
  const low = f64x2.splat((tau - 1) / kappa), high = f64x2.splat(tau / kappa);
  const y = u.nearY, h = u.nearH, fitted = u.nearFit, r = u.nearR, stride = usize(u.stride) << 3;
  for (let t: usize = 0; t < stride; t += 16) {
    const outcome = v128.load(y + t), dual = v128.load(h + t);
    const e = f64x2.sub(f64x2.sub(outcome, v128.load(fitted + t)), f64x2.mul(dual, inverse));
    const residual = f64x2.sub(e, f64x2.pmin(f64x2.pmax(e, low), high));
    v128.store(r + t, residual);
    v128.store(work + t, f64x2.sub(f64x2.mul(step, f64x2.sub(outcome, residual)), dual));
  }
  for (let b = 0; b < width; b++) {
    const far = kappa * evenDot(at(u.farMoments, b * width), theta, width) + get(u.farScores, b);
    set(right, b, far + evenDot(u.nearDesign + usize(b) * stride, work, u.stride));
  }
}

/** A dot product for short vectors of even length. */
export function evenDot(x: usize, y: usize, n: i32): f64 {
  let total = f64x2.splat(0);
  for (let b: usize = 0, end = usize(n) << 3; b < end; b += 16) total = f64x2.add(total, f64x2.mul(v128.load(x + b), v128.load(y + b)));
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** Refits the rows at the new θ and moves their multipliers h. Returns the sum of squares of r + Πθ - y. */
export function settleResiduals(state: usize, theta: usize, kappa: f64): f64 {
  const u = changetype<Rows>(state), width = u.width;
  const step = f64x2.splat(kappa), stride = usize(u.stride) << 3, last = at(theta, width);
  const design = u.nearDesign, y = u.nearY, h = u.nearH, fitted = u.nearFit, r = u.nearR;
  let squares = f64x2.splat(0);
  for (let t: usize = 0; t < stride; t += 16) {
    let even = f64x2.splat(0), odd = even;
    for (let b = theta, x = design + t; b < last; b += 16, x += 2 * stride) {
      even = f64x2.add(even, f64x2.mul(v128.load64_splat(b), v128.load(x)));
      odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(b, 8), v128.load(x + stride)));
    }
    const fit = f64x2.add(even, odd), gap = f64x2.sub(f64x2.add(v128.load(r + t), fit), v128.load(y + t));
    v128.store(fitted + t, fit);
    v128.store(h + t, f64x2.add(v128.load(h + t), f64x2.mul(step, gap)));
    squares = f64x2.add(squares, f64x2.mul(gap, gap));
  }
  let far: f64 = 0;
  for (let b = 0; b < width; b++) {
    const change = get(theta, b) - get(u.previous, b);
    set(u.scratch, b, change - get(u.eta, b) / kappa);
    set(u.eta, b, kappa * change);
  }
  for (let b = 0; b < width; b++) far += get(u.scratch, b) * evenDot(at(u.farMoments, b * width), u.scratch, width);
  return max(far, 0) + f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}
