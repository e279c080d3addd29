import { exponential } from './exponential';
import { at, clear, get, set } from './heap';
import { addScaled, dot, multiplyEach } from './vector';

// Newton's method for a propensity score. `x` holds k columns of n rows, n even; padding rows have zero weight.

/** Rows handled at a time, so that they stay in the first-level cache. */
const BLOCK = 256;

export function logitRows(residual: usize, curvature: usize, index: usize, treated: usize, weights: usize, n: i32): void {
  const one = f64x2.splat(1);
  for (let i: usize = 0; i < usize(n) << 3; i += 16) {
    const p = f64x2.div(one, f64x2.add(one, exponential(f64x2.neg(v128.load(index + i)))));
    const w = v128.load(weights + i);
    v128.store(residual + i, f64x2.mul(w, f64x2.sub(v128.load(treated + i), p)));
    v128.store(curvature + i, f64x2.mul(f64x2.mul(w, p), f64x2.sub(one, p)));
  }
}

function tiltRows(residual: usize, curvature: usize, index: usize, treated: usize, weights: usize, n: i32): void {
  for (let i: usize = 0; i < usize(n) << 3; i += 16) {
    const w = v128.load(weights + i);
    const ofTreated = f64x2.mul(w, v128.load(treated + i));
    const odds = f64x2.mul(f64x2.sub(w, ofTreated), exponential(v128.load(index + i)));
    v128.store(residual + i, f64x2.sub(ofTreated, odds));
    v128.store(curvature + i, odds);
  }
}

/** Writes the negative gradient of the loss (k) and then its Hessian (k x k) to `out`. `scratch` holds 768 doubles. */
export function scoreDerivatives(out: usize, x: usize, n: i32, k: i32, index: usize, treated: usize, weights: usize, tilt: bool, scratch: usize): void {
  const residual = scratch, curvature = at(scratch, BLOCK), weighted = at(scratch, 2 * BLOCK), hessian = at(out, k);
  clear(out, k + k * k);
  for (let first = 0; first < n; first += BLOCK) {
    const count = min(BLOCK, n - first);
    if (tilt) tiltRows(residual, curvature, at(index, first), at(treated, first), at(weights, first), count);
    else logitRows(residual, curvature, at(index, first), at(treated, first), at(weights, first), count);
    for (let j = 0; j < k; j++) {
      const column = at(x, j * n + first);
      set(out, j, get(out, j) + dot(column, residual, count));
      multiplyEach(weighted, column, curvature, count);
      for (let l = 0; l <= j; l++) set(hessian, j * k + l, get(hessian, j * k + l) + dot(weighted, at(x, l * n + first), count));
    }
  }
  for (let j = 0; j < k; j++) for (let l = 0; l < j; l++) set(hessian, l * k + j, get(hessian, j * k + l));
}

/** target = X b; returns its largest entry in size. */
export function scoreIndex(target: usize, x: usize, n: i32, k: i32, b: usize): f64 {
  clear(target, n);
  let largest = f64x2.splat(0);
  for (let first = 0; first < n; first += BLOCK) {
    const count = min(BLOCK, n - first), block = at(target, first);
    for (let j = 0; j < k; j++) addScaled(block, get(b, j), at(x, j * n + first), count);
    for (let i = 0; i < count; i += 2) largest = f64x2.pmax(largest, f64x2.abs(v128.load(at(block, i))));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** w (1 - D) e^min(index, cap), and 0 where the index reaches `cut`. */
export function scoreOdds(target: usize, index: usize, treated: usize, weights: usize, n: i32, cap: f64, cut: f64): void {
  for (let i: usize = 0; i < usize(n) << 3; i += 16) {
    const own = v128.load(index + i);
    const w = f64x2.mul(v128.load(weights + i), f64x2.sub(f64x2.splat(1), v128.load(treated + i)));
    const odds = f64x2.mul(w, exponential(f64x2.pmin(own, f64x2.splat(cap))));
    v128.store(target + i, v128.and(odds, f64x2.lt(own, f64x2.splat(cut))));
  }
}
