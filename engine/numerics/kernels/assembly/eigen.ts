// Eigenvectors come from replaying the rotations and reflections backwards on unit vectors. So only those wanted
// are paid for, and a strip of eight stays in the first-level cache throughout.
import { at, clear, get, getInteger, mark, release, reserve, set, setInteger } from './heap';
import { diagonalize, tridiagonalize } from './tridiagonal';
import { normalizeRange } from './vector';

const STRIP = 8;

/** Undoes `count` rotations, logged just before `log`, on successive rows of a strip from `row` on. */
export function rotateStrip(row: usize, log: usize, count: i32): void {
  let x0 = v128.load(row), x1 = v128.load(row, 16), x2 = v128.load(row, 32), x3 = v128.load(row, 48);
  for (const end = at(row, STRIP * count); row < end; row += 64) {
    log -= 16;
    const c = v128.load64_splat(log), s = v128.load64_splat(log, 8);
    let y = v128.load(row, 64);
    v128.store(row, f64x2.add(f64x2.mul(c, x0), f64x2.mul(s, y)));
    x0 = f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x0));
    y = v128.load(row, 80);
    v128.store(row, f64x2.add(f64x2.mul(c, x1), f64x2.mul(s, y)), 16);
    x1 = f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x1));
    y = v128.load(row, 96);
    v128.store(row, f64x2.add(f64x2.mul(c, x2), f64x2.mul(s, y)), 32);
    x2 = f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x2));
    y = v128.load(row, 112);
    v128.store(row, f64x2.add(f64x2.mul(c, x3), f64x2.mul(s, y)), 48);
    x3 = f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x3));
  }
  v128.store(row, x0);
  v128.store(row, x1, 16);
  v128.store(row, x2, 32);
  v128.store(row, x3, 48);
}

/** Applies I - v v' to the first `rows` rows of a strip. */
export function reflectStrip(strip: usize, v: usize, rows: i32): void {
  const end = at(v, rows);
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (let row = strip, entry = v; entry < end; row += 64, entry += 8) {
    const x = v128.load64_splat(entry);
    s0 = f64x2.add(s0, f64x2.mul(x, v128.load(row)));
    s1 = f64x2.add(s1, f64x2.mul(x, v128.load(row, 16)));
    s2 = f64x2.add(s2, f64x2.mul(x, v128.load(row, 32)));
    s3 = f64x2.add(s3, f64x2.mul(x, v128.load(row, 48)));
  }
  for (let row = strip, entry = v; entry < end; row += 64, entry += 8) {
    const x = v128.load64_splat(entry);
    v128.store(row, f64x2.sub(v128.load(row), f64x2.mul(x, s0)));
    v128.store(row, f64x2.sub(v128.load(row, 16), f64x2.mul(x, s1)), 16);
    v128.store(row, f64x2.sub(v128.load(row, 32), f64x2.mul(x, s2)), 32);
    v128.store(row, f64x2.sub(v128.load(row, 48), f64x2.mul(x, s3)), 48);
  }
}

/** Fills a strip with the eigenvectors of the tridiagonal matrix that `order` names. */
export function replaySweeps(strip: usize, n: i32, order: usize, width: i32, logStart: usize, logEnd: usize): void {
  clear(strip, STRIP * n);
  let lastNonzero = 0;
  for (let j = 0; j < width; j++) {
    set(strip, STRIP * getInteger(order, j) + j, 1);
    lastNonzero = max(lastNonzero, getInteger(order, j));
  }
  for (let log = logEnd; log > logStart; ) {
    log -= 16;
    const low = load<i32>(log), high = load<i32>(log, 4);
    if (low <= lastNonzero) {
      rotateStrip(at(strip, STRIP * low), log, high - low);
      lastNonzero = max(lastNonzero, high);
    }
    log -= usize(high - low) << 4;
  }
}

/** Copies a column, signed so that its largest entry is positive. */
export function copySigned(target: usize, targetStride: i32, source: usize, sourceStride: i32, n: i32): void {
  let largest: f64 = 0;
  for (let i = 0; i < n; i++) if (abs(get(source, i * sourceStride)) > abs(largest)) largest = get(source, i * sourceStride);
  const sign = copysign(1.0, largest);
  for (let i = 0; i < n; i++) set(target, i * targetStride, sign * get(source, i * sourceStride));
}

/** Lists the indexes of `values` from the greatest value down. */
export function orderDescending(order: usize, values: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    let place = i;
    for (; place > 0 && get(values, getInteger(order, place - 1)) < get(values, i); place--) {
      setInteger(order, place, getInteger(order, place - 1));
    }
    setInteger(order, place, i);
  }
}

/**
 * Writes all eigenvalues, descending, and the vectors (n x count) of at most `most` of those above `floor`.
 * Destroys `d` and `e`. `reflectors` may be 0. Returns the count, or -1 if the iteration stalls.
 */
export function solveTridiagonal(
  d: usize, e: usize, n: i32, reflectors: usize, most: i32, floor: f64, values: usize, vectors: usize,
): i32 {
  const marked = mark();
  const order = reserve(n), strip = reserve(STRIP * n), logStart = mark();
  const converged = diagonalize(d, e, n, most > 0);
  const logEnd = mark();
  orderDescending(order, d, n);
  for (let j = 0; j < n; j++) set(values, j, get(d, getInteger(order, j)));
  let count = 0;
  while (count < min(most, n) && get(values, count) > floor) count++;
  for (let first = 0; first < count; first += STRIP) {
    const width = min(STRIP, count - first);
    replaySweeps(strip, n, order + 4 * first, width, logStart, logEnd);
    if (reflectors) for (let k = 1; k < n; k++) reflectStrip(strip, at(reflectors, k * n), k);
    for (let j = 0; j < width; j++) copySigned(at(vectors, first + j), count, at(strip, j), STRIP, n);
  }
  release(marked);
  return converged ? count : -1;
}

/** As `solveTridiagonal`, for the symmetric matrix whose lower triangle A holds. Destroys A; -1 if it is not finite. */
export function solveSymmetric(a: usize, n: i32, most: i32, floor: f64, values: usize, vectors: usize): i32 {
  const unit = normalizeRange(a, n * n);
  if (isNaN(unit)) return -1;
  const marked = mark();
  const d = reserve(n), e = reserve(n);
  tridiagonalize(a, n, d, e);
  const count = solveTridiagonal(d, e, n, a, most, floor / unit, values, vectors);
  for (let j = 0; j < n; j++) set(values, j, unit * get(values, j));
  release(marked);
  return count;
}
