import { at, clear, get, set } from './heap';
import { addProduct } from './product';
import { addScaled, dot, scaleInto } from './vector';

const BLOCK = 32;

/** Completes column j, given that columns before `first` have been taken out of it. */
export function finishCholeskyColumn(a: usize, n: i32, first: i32, j: i32, floor: f64): bool {
  const row = at(a, j * n + first);
  const left = get(a, j * n + j) - dot(row, row, j - first);
  const kept = left > floor;
  const pivot = kept ? sqrt(left) : 0;
  set(a, j * n + j, pivot);
  clear(at(a, j * n + j + 1), n - j - 1);
  for (let i = j + 1; i < n; i++) {
    set(a, i * n + j, kept ? (get(a, i * n + j) - dot(at(a, i * n + first), row, j - first)) / pivot : 0);
  }
  return kept;
}

/** Overwrites A with L. A column whose squared pivot is not above its floor becomes zero. Returns the rank. */
export function factorCholesky(a: usize, n: i32, floors: usize): i32 {
  let rank = 0;
  for (let first = 0; first < n; first += BLOCK) {
    const width = min(BLOCK, n - first);
    const rows = at(a, first * n);
    if (first > 0) addProduct(at(rows, first), n, n - first, width, first, -1, rows, n, 1, rows, 1, n, true);
    for (let j = first; j < first + width; j++) rank += i32(finishCholeskyColumn(a, n, first, j, get(floors, j)));
  }
  return rank;
}

/** B (n x m) becomes L^-1 B. */
export function solveLower(l: usize, n: i32, b: usize, m: i32): void {
  for (let first = 0; first < n; first += BLOCK) {
    const end = min(n, first + BLOCK);
    addProduct(at(b, first * m), m, end - first, m, first, -1, at(l, first * n), n, 1, b, m, 1, false);
    for (let i = first; i < end; i++) {
      const row = at(b, i * m);
      for (let k = first; k < i; k++) addScaled(row, -get(l, i * n + k), at(b, k * m), m);
      scaleInto(row, 1 / get(l, i * n + i), row, m);
    }
  }
}

/** B (n x m) becomes L'^-1 B. */
export function solveLowerTransposed(l: usize, n: i32, b: usize, m: i32): void {
  for (let end = n; end > 0; end -= BLOCK) {
    const first = max(0, end - BLOCK);
    addProduct(at(b, first * m), m, end - first, m, n - end, -1, at(l, end * n + first), 1, n, at(b, end * m), m, 1, false);
    for (let i = end - 1; i >= first; i--) {
      const row = at(b, i * m);
      for (let k = i + 1; k < end; k++) addScaled(row, -get(l, k * n + i), at(b, k * m), m);
      scaleInto(row, 1 / get(l, i * n + i), row, m);
    }
  }
}
