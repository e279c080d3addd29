// Householder reduction and the implicit QL algorithm (Golub and Van Loan 2013, section 8.3).
import { at, clear, get, mark, release, reserve, reserveZeros, set } from './heap';
import { makeReflector } from './householder';
import { addScaled, dot } from './vector';

/** In one pass over row i of the lower triangle: A -= v w' + w v', then p += A u. */
export function updateRow(row: usize, i: i32, v: usize, w: usize, u: usize, p: usize): void {
  const vi = get(v, i), wi = get(w, i), ui = get(u, i);
  const vs = f64x2.splat(vi), ws = f64x2.splat(wi), us = f64x2.splat(ui);
  let sums = f64x2.splat(0);
  for (let o: usize = 0, end = usize(i & ~1) << 3; o < end; o += 16) {
    const x = f64x2.sub(v128.load(row + o), f64x2.add(f64x2.mul(vs, v128.load(w + o)), f64x2.mul(ws, v128.load(v + o))));
    v128.store(row + o, x);
    sums = f64x2.add(sums, f64x2.mul(x, v128.load(u + o)));
    v128.store(p + o, f64x2.add(v128.load(p + o), f64x2.mul(x, us)));
  }
  let sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  if (i & 1) {
    const x = get(row, i - 1) - (vi * get(w, i - 1) + wi * get(v, i - 1));
    set(row, i - 1, x);
    sum += x * get(u, i - 1);
    set(p, i - 1, get(p, i - 1) + x * ui);
  }
  const corner = get(row, i) - 2 * vi * wi;
  set(row, i, corner);
  set(p, i, sum + corner * ui);
}

/** Reduces A, whose entries are near 1 at most, to diagonal `d` and subdiagonal `e`. Row k keeps reflector k. */
export function tridiagonalize(a: usize, n: i32, d: usize, e: usize): void {
  const marked = mark();
  let v = reserveZeros(n), w = reserveZeros(n), p = reserve(n);
  for (let k = n - 1; k >= 0; k--) {
    const u = at(a, k * n);
    addScaled(u, -get(v, k), w, k + 1);
    addScaled(u, -get(w, k), v, k + 1);
    set(d, k, get(u, k));
    if (k === 0) break;
    const squares = dot(u, u, k);
    if (squares < 1e-200) clear(u, k);
    set(e, k - 1, squares < 1e-200 ? 0 : makeReflector(u, k, k - 1, sqrt(squares)));
    for (let i = 0; i < k; i++) updateRow(at(a, i * n), i, v, w, u, p);
    addScaled(p, -0.5 * dot(u, p, k), u, k);
    const spare = w;
    v = u;
    w = p;
    p = spare;
  }
  release(marked);
}

/** One shifted sweep from `high` up to `low`. Logs each rotation's cosine and sine, then the two ends. */
export function sweepTridiagonal(d: usize, e: usize, low: i32, high: i32, log: usize): void {
  const half = (get(d, low + 1) - get(d, low)) / (2 * get(e, low));
  let lead = get(d, high) - get(d, low) + get(e, low) / (half + copysign(sqrt(half * half + 1), half));
  let sine: f64 = 1, cosine: f64 = 1, moved: f64 = 0;
  for (let i = high - 1; i >= low; i--, log += 16) {
    const bulge = sine * get(e, i), off = cosine * get(e, i);
    const radius = sqrt(bulge * bulge + lead * lead);
    set(e, i + 1, radius);
    sine = 0;
    cosine = 1;
    if (radius > 1e-150) {
      sine = bulge / radius;
      cosine = lead / radius;
    }
    const below = get(d, i + 1) - moved;
    const turn = (get(d, i) - below) * sine + 2 * off * cosine;
    moved = sine * turn;
    set(d, i + 1, below + moved);
    lead = cosine * turn - off;
    store<f64>(log, cosine);
    store<f64>(log, sine, 8);
  }
  set(d, low, get(d, low) - moved);
  set(e, low, lead);
  set(e, high, 0);
  store<i32>(log, low);
  store<i32>(log, high, 4);
}

/** The first index from `low` on at which the matrix splits. */
export function findSplit(d: usize, e: usize, low: i32, n: i32): i32 {
  let i = low;
  while (i < n - 1 && abs(get(e, i)) > 1.1e-16 * (abs(get(d, i)) + abs(get(d, i + 1))) + 1e-40) i++;
  return i;
}

/** Leaves the eigenvalues in `d`, unsorted, and with `logged` the sweeps on top of the heap. False if it stalls. */
export function diagonalize(d: usize, e: usize, n: i32, logged: bool): bool {
  let budget = 60 * n;
  for (let low = 0; low < n; low++) {
    for (let high = findSplit(d, e, low, n); high > low; high = findSplit(d, e, low, n)) {
      if (--budget < 0) return false;
      const log = reserve(2 * (high - low + 1));
      sweepTridiagonal(d, e, low, high, log);
      if (!logged) release(log);
    }
  }
  return true;
}
