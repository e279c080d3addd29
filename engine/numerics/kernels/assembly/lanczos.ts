// The leading eigenpairs of A'A by Lanczos with full reorthogonalisation (Golub and Van Loan 2013, section 10.3).
import { solveTridiagonal } from './eigen';
import { at, clear, copy, get, mark, release, reserve, set } from './heap';
import { addProduct } from './product';
import { addScaled, dot, normalizeRange, scaleInto } from './vector';

const TOLERANCE = 1e-11;
const CHECK_EVERY = 4;
const PROBE_STEPS = 8;

/** y += A'A x for four rows of A, which are read from memory once. */
export function addGramOfFourRows(y: usize, r0: usize, cols: i32, x: usize): void {
  const r1 = at(r0, cols), r2 = at(r1, cols), r3 = at(r2, cols), end = usize(cols & ~1) << 3;
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (let o: usize = 0; o < end; o += 16) {
    const xs = v128.load(x + o);
    s0 = f64x2.add(s0, f64x2.mul(xs, v128.load(r0 + o)));
    s1 = f64x2.add(s1, f64x2.mul(xs, v128.load(r1 + o)));
    s2 = f64x2.add(s2, f64x2.mul(xs, v128.load(r2 + o)));
    s3 = f64x2.add(s3, f64x2.mul(xs, v128.load(r3 + o)));
  }
  let t0 = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1), t1 = f64x2.extract_lane(s1, 0) + f64x2.extract_lane(s1, 1);
  let t2 = f64x2.extract_lane(s2, 0) + f64x2.extract_lane(s2, 1), t3 = f64x2.extract_lane(s3, 0) + f64x2.extract_lane(s3, 1);
  if (cols & 1) {
    const j = cols - 1, last = get(x, j);
    t0 += last * get(r0, j);
    t1 += last * get(r1, j);
    t2 += last * get(r2, j);
    t3 += last * get(r3, j);
    set(y, j, get(y, j) + t0 * get(r0, j) + t1 * get(r1, j) + t2 * get(r2, j) + t3 * get(r3, j));
  }
  s0 = f64x2.splat(t0);
  s1 = f64x2.splat(t1);
  s2 = f64x2.splat(t2);
  s3 = f64x2.splat(t3);
  for (let o: usize = 0; o < end; o += 16) {
    const first = f64x2.add(f64x2.mul(s0, v128.load(r0 + o)), f64x2.mul(s1, v128.load(r1 + o)));
    const second = f64x2.add(f64x2.mul(s2, v128.load(r2 + o)), f64x2.mul(s3, v128.load(r3 + o)));
    v128.store(y + o, f64x2.add(v128.load(y + o), f64x2.add(first, second)));
  }
}

/** y = A'A x */
export function applyGram(y: usize, a: usize, rows: i32, cols: i32, x: usize): void {
  clear(y, cols);
  let i = 0;
  for (; i + 4 <= rows; i += 4) addGramOfFourRows(y, at(a, i * cols), cols, x);
  for (; i < rows; i++) addScaled(y, dot(at(a, i * cols), x, cols), at(a, i * cols), cols);
}

/** Takes the `count` orthonormal rows of `basis` out of x, twice if much cancels, and scales it to length 1. */
export function orthonormalize(x: usize, n: i32, basis: usize, count: i32): f64 {
  let squares = dot(x, x, n);
  for (let pass = 0; pass < 3; pass++) {
    for (let k = count - 1; k >= 0; k--) addScaled(x, -dot(at(basis, k * n), x, n), at(basis, k * n), n);
    const before = squares;
    squares = dot(x, x, n);
    if (squares > 0.01 * before) break;
  }
  if (squares > 0) scaleInto(x, 1 / sqrt(squares), x, n);
  return sqrt(squares);
}

/** Adds a fixed, patternless vector of about the given length. */
export function addNoise(x: usize, n: i32, length: f64, seed: u32): void {
  const unit = length / (1.24e9 * sqrt(f64(n)));
  for (let i = 0; i < n; i++) {
    seed = (seed ^ (seed >> 15)) * 0x2c1b3c6d + 0x297a2d39;
    set(x, i, get(x, i) + unit * f64(i32(seed)));
  }
}

/** Makes basis row `row + 1`, and entry `step` of the tridiagonal matrix. */
function extendBasis(a: usize, rows: i32, cols: i32, basis: usize, row: i32, d: usize, e: usize, step: i32): void {
  const x = at(basis, row * cols), y = at(x, cols);
  applyGram(y, a, rows, cols, x);
  set(d, step, dot(x, y, cols));
  addScaled(y, -get(d, step), x, cols);
  if (step > 0) addScaled(y, -get(e, step - 1), at(x, -cols), cols);
  set(e, step, orthonormalize(y, cols, basis, row + 1));
}

/** One start vector sees a repeated eigenvalue once, so a second one searches outside the `count` rows found. */
function largestLeft(a: usize, rows: i32, cols: i32, basis: usize, count: i32, d: usize, e: usize): f64 {
  const x = at(basis, count * cols);
  clear(x, cols);
  addNoise(x, cols, 1, 2);
  orthonormalize(x, cols, basis, count);
  for (let step = 0; step < PROBE_STEPS; step++) extendBasis(a, rows, cols, basis, count + step, d, e, step);
  const values = reserve(PROBE_STEPS);
  return solveTridiagonal(d, e, PROBE_STEPS, 0, 0, 0, values, 0) < 0 ? Infinity : get(values, 0);
}

/** How many Ritz pairs are wanted, or -1 until they, and roughly the first one under `floor`, have converged. */
function countConverged(ritz: usize, lastRow: usize, found: i32, coupling: f64, most: i32, floor: f64): i32 {
  for (let j = 0; j < found; j++) {
    const value = get(ritz, j), residual = abs(coupling * get(lastRow, j));
    if (value <= floor) return residual <= 0.01 * (floor - value) ? j : -1;
    if (residual > TOLERANCE * value + 1e-15 * get(ritz, 0)) return -1;
  }
  return found === most ? most : -1;
}

/**
 * At most `most` eigenpairs of A'A above `floor`, vectors in rows. `start` and the `expected` count are hints.
 * Destroys A. Returns the count, or -1 when `budget` steps do not settle it and a dense solver must.
 */
export function lanczos(
  a: usize, rows: i32, cols: i32, most: i32, floor: f64, start: usize, expected: i32, budget: i32, values: usize, vectors: usize,
): i32 {
  const unit = normalizeRange(a, rows * cols);
  if (isNaN(unit)) return -1;
  floor /= unit * unit;
  const marked = mark();
  const basis = reserve((budget + PROBE_STEPS + 1) * cols), mix = reserve(budget * budget);
  const d = reserve(budget), e = reserve(budget), dCopy = reserve(budget), eCopy = reserve(budget), ritz = reserve(budget);
  copy(basis, start, cols);
  addNoise(basis, cols, 0.01, 1);
  orthonormalize(basis, cols, 0, 0);
  let count = -1, found = 0, steps = 0, size: f64 = 0;
  for (let check = 12 + 3 * expected; count < 0 && steps < budget; ) {
    extendBasis(a, rows, cols, basis, steps, d, e, steps);
    size = max(size, get(d, steps));
    if (get(e, steps++) <= 1e-12 * size) break;
    if (steps < check) continue;
    check += max(CHECK_EVERY, steps >> 3);
    copy(dCopy, d, steps);
    copy(eCopy, e, steps);
    found = solveTridiagonal(dCopy, eCopy, steps, 0, min(most, steps >> 1), -Infinity, ritz, mix);
    count = countConverged(ritz, at(mix, (steps - 1) * found), found, get(e, steps - 1), most, floor);
  }
  if (count >= 0) {
    clear(vectors, count * cols);
    addProduct(vectors, cols, count, cols, steps, 1, mix, 1, found, basis, cols, 1, false);
    scaleInto(values, unit * unit, ritz, count);
    copy(basis, vectors, count * cols);
    const bar = count === most ? get(ritz, count - 1) : floor;
    if (largestLeft(a, rows, cols, basis, count, d, e) > bar * (1 + 1e-9)) count = -1;
  }
  release(marked);
  return count;
}
