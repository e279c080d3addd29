import { at, get, set } from './heap';

export function dot(x: usize, y: usize, n: i32): f64 {
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (const end = at(x, n & ~7); x < end; x += 64, y += 64) {
    s0 = f64x2.add(s0, f64x2.mul(v128.load(x), v128.load(y)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
    s2 = f64x2.add(s2, f64x2.mul(v128.load(x, 32), v128.load(y, 32)));
    s3 = f64x2.add(s3, f64x2.mul(v128.load(x, 48), v128.load(y, 48)));
  }
  for (const end = at(x, n & 6); x < end; x += 16, y += 16) s0 = f64x2.add(s0, f64x2.mul(v128.load(x), v128.load(y)));
  s0 = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
  const total = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  return n & 1 ? total + load<f64>(x) * load<f64>(y) : total;
}

/** y += weight x */
export function addScaled(y: usize, weight: f64, x: usize, n: i32): void {
  const w = f64x2.splat(weight);
  for (const end = at(x, n & ~7); x < end; x += 64, y += 64) {
    v128.store(y, f64x2.add(v128.load(y), f64x2.mul(w, v128.load(x))));
    v128.store(y, f64x2.add(v128.load(y, 16), f64x2.mul(w, v128.load(x, 16))), 16);
    v128.store(y, f64x2.add(v128.load(y, 32), f64x2.mul(w, v128.load(x, 32))), 32);
    v128.store(y, f64x2.add(v128.load(y, 48), f64x2.mul(w, v128.load(x, 48))), 48);
  }
  for (const end = at(x, n & 6); x < end; x += 16, y += 16) v128.store(y, f64x2.add(v128.load(y), f64x2.mul(w, v128.load(x))));
  if (n & 1) store<f64>(y, load<f64>(y) + weight * load<f64>(x));
}

/** y = weight x */
export function scaleInto(y: usize, weight: f64, x: usize, n: i32): void {
  const w = f64x2.splat(weight);
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) v128.store(y, f64x2.mul(w, v128.load(x)));
  if (n & 1) store<f64>(y, weight * load<f64>(x));
}

/** z = x y, entry by entry. */
export function multiplyEach(z: usize, x: usize, y: usize, n: i32): void {
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16, z += 16) v128.store(z, f64x2.mul(v128.load(x), v128.load(y)));
  if (n & 1) store<f64>(z, load<f64>(x) * load<f64>(y));
}

/** NaN if any entry is. */
export function largestSize(x: usize, n: i32): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < n; i++) {
    const size = abs(get(x, i));
    if (size <= largest) continue;
    if (isNaN(size)) return size;
    largest = size;
  }
  return largest;
}

/** Brings the largest entry near 1 by a power of two, which is exact, and returns what undoes it; NaN if not finite. */
export function normalizeRange(x: usize, n: i32): f64 {
  const largest = largestSize(x, n);
  if (!isFinite(largest)) return NaN;
  const unit = largest < 1e-300 ? 1.0 : reinterpret<f64>(reinterpret<u64>(largest) & 0x7ff0000000000000);
  scaleInto(x, 1 / unit, x, n);
  return unit;
}

/** Row i of `target` is row i of `source` times weight i. */
export function weighRows(target: usize, source: usize, weights: usize, rows: i32, cols: i32): void {
  for (let i = 0; i < rows; i++) scaleInto(at(target, i * cols), get(weights, i), at(source, i * cols), cols);
}

export function transposeInto(target: usize, source: usize, rows: i32, cols: i32): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) set(target, j * rows + i, get(source, i * cols + j));
}
