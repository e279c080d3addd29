// ADMM for quantile regressions whose coefficients are fused in pairs; fusion-rows.ts has the steps for the rows.
// Pairs lie in the order (0, 1), (0, 2), ..., (1, 2), ..., and `width` is even.
import { evenDot } from './fusion-rows';
import { at, clear, get, set } from './heap';
import { multiplyVector } from './product';
import { addScaled } from './vector';

/**
 * For the pairs of unit i with later units: moves the multipliers u by the step `owed` from the last iteration, shrinks
 * the differences v, and adds A'(γv - u) to `right`. `sizes` holds each ‖v‖. The penalty's slope is
 * min(λ, (aλ - ‖v‖)+ / (a - 1)), or λ when `a` is 0.
 */
export function shrinkDifferences(
  right: usize, theta: usize, units: i32, width: i32, i: i32, v: usize, u: usize, sizes: usize,
  lambda: f64, a: f64, weight: f64, gamma: f64, owed: f64,
): void {
  const stride = usize(width) << 3, own = at(theta, i * width), ownRight = at(right, i * width);
  const step = f64x2.splat(gamma), inverse = f64x2.splat(1 / gamma), lastStep = f64x2.splat(owed);
  const bend = 1 / (a - 1), pull = weight / gamma;
  for (let j = i + 1; j < units; j++, v += stride, u += stride, sizes += 8) {
    const other = at(theta, j * width), otherRight = at(right, j * width);
    let squares = f64x2.splat(0);
    for (let b: usize = 0; b < stride; b += 16) {
      const gap = f64x2.sub(v128.load(own + b), v128.load(other + b));
      const dual = f64x2.add(v128.load(u + b), f64x2.mul(lastStep, f64x2.sub(gap, v128.load(v + b))));
      const z = f64x2.add(gap, f64x2.mul(dual, inverse));
      v128.store(u + b, dual);
      v128.store(v + b, z);
      squares = f64x2.add(squares, f64x2.mul(z, z));
    }
    const size = sqrt(f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1));
    const tapered = (a * lambda - load<f64>(sizes)) * bend;
    const slope = a === 0 || tapered > lambda ? lambda : tapered > 0 ? tapered : 0;
    const left = size > pull * slope ? size - pull * slope : 0;
    store<f64>(sizes, left);
    let kept: f64 = 1;
    if (slope > 0) kept = left > 0 ? left / size : 0;
    const share = f64x2.splat(kept);
    for (let b: usize = 0; b < stride; b += 16) {
      const shrunk = f64x2.mul(share, v128.load(v + b));
      const force = f64x2.sub(f64x2.mul(step, shrunk), v128.load(u + b));
      v128.store(v + b, shrunk);
      v128.store(ownRight + b, f64x2.add(v128.load(ownRight + b), force));
      v128.store(otherRight + b, f64x2.sub(v128.load(otherRight + b), force));
    }
  }
}

/** The sum of squares of θ_i - θ_j - v over unit i's pairs. */
export function differenceGaps(theta: usize, units: i32, width: i32, i: i32, v: usize): f64 {
  const stride = usize(width) << 3, own = at(theta, i * width);
  let squares = f64x2.splat(0);
  for (let other = own + stride, end = at(theta, units * width); other < end; other += stride, v += stride) {
    for (let b: usize = 0; b < stride; b += 16) {
      const gap = f64x2.sub(f64x2.sub(v128.load(own + b), v128.load(other + b)), v128.load(v + b));
      squares = f64x2.add(squares, f64x2.mul(gap, gap));
    }
  }
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/**
 * θ_i = D_i^-1 (q_i + w) with w = C Σ D_i^-1 q_i. `inverses` holds each D_i^-1 and then C; `work` has room for two
 * vectors. Returns the sum of squares of the change in θ.
 */
export function solveCoupled(theta: usize, right: usize, inverses: usize, units: i32, width: i32, work: usize): f64 {
  const total = work, w = at(work, width);
  clear(total, width);
  for (let i = 0; i < units; i++) {
    const q = at(right, i * width);
    for (let b = 0; b < width; b++) set(total, b, get(total, b) + evenDot(at(inverses, (i * width + b) * width), q, width));
  }
  multiplyVector(w, at(inverses, units * width * width), width, width, total);
  let squares: f64 = 0;
  for (let i = 0; i < units; i++) {
    const q = at(right, i * width);
    addScaled(q, 1, w, width);
    for (let b = 0; b < width; b++) {
      const next = evenDot(at(inverses, (i * width + b) * width), q, width);
      const change = next - get(theta, i * width + b);
      squares += change * change;
      set(theta, i * width + b, next);
    }
  }
  return squares;
}
