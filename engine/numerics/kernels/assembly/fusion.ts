// One iteration of ADMM for quantile regressions whose coefficients are fused in pairs. Pairs lie in the order
// (0, 1), (0, 2), ..., (1, 2), ...; `sums` gathers the squares that the stopping rule needs.
import { at, clear, get, set } from './heap';
import { multiplyVector } from './product';
import { addScaled, dot } from './vector';

/** Updates one unit's residuals r, and sets `right` to its share Π'(κ(y - r) - h). The design is held by columns. */
export function splitResiduals(
  right: usize, design: usize, width: i32, rows: i32, y: usize, fitted: usize, h: usize, r: usize, work: usize,
  tau: f64, kappa: f64,
): void {
  const step = f64x2.splat(kappa), inverse = f64x2.splat(1 / kappa);
  const low = f64x2.splat((tau - 1) / kappa), high = f64x2.splat(tau / kappa);
  for (let t: usize = 0, end = usize(rows) << 3; t < end; t += 16) {
    const outcome = v128.load(y + t), dual = v128.load(h + t);
    const e = f64x2.sub(f64x2.sub(outcome, v128.load(fitted + t)), f64x2.mul(dual, inverse));
    const residual = f64x2.sub(e, f64x2.pmin(f64x2.pmax(e, low), high));
    v128.store(r + t, residual);
    v128.store(work + t, f64x2.sub(f64x2.mul(step, f64x2.sub(outcome, residual)), dual));
  }
  multiplyVector(right, design, width, rows, work);
}

/** Refits one unit and moves its multipliers h. Returns the sum of squares of r + Πθ - y. */
export function settleResiduals(
  theta: usize, design: usize, width: i32, rows: i32, y: usize, fitted: usize, h: usize, r: usize, kappa: f64,
): f64 {
  const step = f64x2.splat(kappa), stride = usize(rows) << 3, last = at(theta, width);
  let squares = f64x2.splat(0);
  for (let t: usize = 0; t < stride; t += 16) {
    let fit = f64x2.splat(0);
    for (let b = theta, x = design + t; b < last; b += 8, x += stride) fit = f64x2.add(fit, f64x2.mul(v128.load64_splat(b), v128.load(x)));
    const gap = f64x2.sub(f64x2.add(v128.load(r + t), fit), v128.load(y + t));
    v128.store(fitted + t, fit);
    v128.store(h + t, f64x2.add(v128.load(h + t), f64x2.mul(step, gap)));
    squares = f64x2.add(squares, f64x2.mul(gap, gap));
  }
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/**
 * Shrinks the differences v of unit i from the later units, and adds A'(γv - u) to `right`. `sizes` holds each ‖v‖.
 * The penalty's slope is min(λ, (aλ - ‖v‖)+ / (a - 1)), or λ when `a` is 0. `width` is even.
 */
export function shrinkDifferences(
  right: usize, theta: usize, units: i32, width: i32, i: i32, v: usize, u: usize, sizes: usize,
  lambda: f64, a: f64, weight: f64, gamma: f64,
): void {
  const stride = usize(width) << 3, own = at(theta, i * width), ownRight = at(right, i * width);
  const step = f64x2.splat(gamma), inverse = f64x2.splat(1 / gamma), bend = 1 / (a - 1), pull = weight / gamma;
  for (let j = i + 1; j < units; j++, v += stride, u += stride, sizes += 8) {
    const other = at(theta, j * width), otherRight = at(right, j * width);
    let squares = f64x2.splat(0);
    for (let b: usize = 0; b < stride; b += 16) {
      const z = f64x2.add(f64x2.sub(v128.load(own + b), v128.load(other + b)), f64x2.mul(v128.load(u + b), inverse));
      v128.store(v + b, z);
      squares = f64x2.add(squares, f64x2.mul(z, z));
    }
    const size = sqrt(f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1));
    const tapered = (a * lambda - load<f64>(sizes)) * bend;
    const slope = a === 0 || tapered > lambda ? lambda : tapered > 0 ? tapered : 0;
    const left = size > pull * slope ? size - pull * slope : 0;
    store<f64>(sizes, left);
    const share = f64x2.splat(left > 0 ? left / size : 0);
    for (let b: usize = 0; b < stride; b += 16) {
      const shrunk = f64x2.mul(share, v128.load(v + b));
      const force = f64x2.sub(f64x2.mul(step, shrunk), v128.load(u + b));
      v128.store(v + b, shrunk);
      v128.store(ownRight + b, f64x2.add(v128.load(ownRight + b), force));
      v128.store(otherRight + b, f64x2.sub(v128.load(otherRight + b), force));
    }
  }
}

/** Moves the multipliers u of unit i's pairs. Returns the sum of squares of θ_i - θ_j - v. */
export function settleDifferences(theta: usize, units: i32, width: i32, i: i32, v: usize, u: usize, gamma: f64): f64 {
  const stride = usize(width) << 3, own = at(theta, i * width), step = f64x2.splat(gamma);
  let squares = f64x2.splat(0);
  for (let other = own + stride, end = at(theta, units * width); other < end; other += stride, v += stride, u += stride) {
    for (let b: usize = 0; b < stride; b += 16) {
      const gap = f64x2.sub(f64x2.sub(v128.load(own + b), v128.load(other + b)), v128.load(v + b));
      v128.store(u + b, f64x2.add(v128.load(u + b), f64x2.mul(step, gap)));
      squares = f64x2.add(squares, f64x2.mul(gap, gap));
    }
  }
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/**
 * θ_i = D_i^-1 (q_i + w) with w = C Σ D_i^-1 q_i. `inverses` holds each D_i^-1 and then C; `work` has room for three
 * vectors. Returns the sum of squares of the change in θ.
 */
export function solveCoupled(theta: usize, right: usize, inverses: usize, units: i32, width: i32, work: usize): f64 {
  const total = at(work, width), w = at(work, 2 * width);
  clear(total, width);
  for (let i = 0; i < units; i++) {
    multiplyVector(work, at(inverses, i * width * width), width, width, at(right, i * width));
    addScaled(total, 1, work, width);
  }
  multiplyVector(w, at(inverses, units * width * width), width, width, total);
  let squares: f64 = 0;
  for (let i = 0; i < units; i++) {
    const q = at(right, i * width);
    addScaled(q, 1, w, width);
    for (let b = 0; b < width; b++) {
      const next = dot(at(inverses, (i * width + b) * width), q, width);
      const change = next - get(theta, i * width + b);
      squares += change * change;
      set(theta, i * width + b, next);
    }
  }
  return squares;
}
