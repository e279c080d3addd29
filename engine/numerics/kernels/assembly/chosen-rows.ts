// Products with some of the long rows of a matrix, four at a time so that the vector is read once for all four.
import { at, get, getInteger, set } from './heap';
import { addScaled, dot } from './vector';

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Entry k of `out` is row `chosen[k]` of A times x. */
export function multiplyChosenRows(out: usize, a: usize, cols: i32, chosen: usize, count: i32, x: usize): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const a0 = at(a, getInteger(chosen, k) * cols), a1 = at(a, getInteger(chosen, k + 1) * cols);
    const a2 = at(a, getInteger(chosen, k + 2) * cols), a3 = at(a, getInteger(chosen, k + 3) * cols);
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
    for (let i: usize = 0, end = usize(cols & ~1) << 3; i < end; i += 16) {
      const v = v128.load(x + i);
      s0 = f64x2.add(s0, f64x2.mul(v, v128.load(a0 + i)));
      s1 = f64x2.add(s1, f64x2.mul(v, v128.load(a1 + i)));
      s2 = f64x2.add(s2, f64x2.mul(v, v128.load(a2 + i)));
      s3 = f64x2.add(s3, f64x2.mul(v, v128.load(a3 + i)));
    }
    const last = cols - 1, odd = cols & 1 ? get(x, last) : 0;
    set(out, k, total(s0) + odd * get(a0, last));
    set(out, k + 1, total(s1) + odd * get(a1, last));
    set(out, k + 2, total(s2) + odd * get(a2, last));
    set(out, k + 3, total(s3) + odd * get(a3, last));
  }
  for (; k < count; k++) set(out, k, dot(at(a, getInteger(chosen, k) * cols), x, cols));
}

/** Adds to y row `chosen[k]` of A times weight k. */
export function addChosenRows(y: usize, a: usize, cols: i32, chosen: usize, count: i32, weights: usize): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const a0 = at(a, getInteger(chosen, k) * cols), a1 = at(a, getInteger(chosen, k + 1) * cols);
    const a2 = at(a, getInteger(chosen, k + 2) * cols), a3 = at(a, getInteger(chosen, k + 3) * cols);
    const w0 = get(weights, k), w1 = get(weights, k + 1), w2 = get(weights, k + 2), w3 = get(weights, k + 3);
    const v0 = f64x2.splat(w0), v1 = f64x2.splat(w1), v2 = f64x2.splat(w2), v3 = f64x2.splat(w3);
    for (let i: usize = 0, end = usize(cols & ~1) << 3; i < end; i += 16) {
      const first = f64x2.add(f64x2.mul(v0, v128.load(a0 + i)), f64x2.mul(v1, v128.load(a1 + i)));
      const second = f64x2.add(f64x2.mul(v2, v128.load(a2 + i)), f64x2.mul(v3, v128.load(a3 + i)));
      v128.store(y + i, f64x2.add(v128.load(y + i), f64x2.add(first, second)));
    }
    const last = cols - 1;
    if (cols & 1) set(y, last, get(y, last) + w0 * get(a0, last) + w1 * get(a1, last) + w2 * get(a2, last) + w3 * get(a3, last));
  }
  for (; k < count; k++) addScaled(y, get(weights, k), at(a, getInteger(chosen, k) * cols), cols);
}
