import { at, clear, copy, get, getInteger, mark, release, reserve, reserveZeros, set, setInteger } from './heap';
import { addRowProducts } from './product';
import { dot, transposeInto } from './vector';

/** Factors a small Gram matrix in place, keeping reciprocal pivots; that of a collinear column is zero. */
export function factorSmall(a: usize, r: i32): void {
  for (let i = 0; i < r; i++) {
    const row = at(a, i * r), original = get(row, i);
    let left = original;
    for (let j = 0; j < i; j++) {
      let value = get(row, j);
      for (let k = 0; k < j; k++) value -= get(row, k) * get(a, j * r + k);
      value *= get(a, j * r + j);
      set(row, j, value);
      left -= value * value;
    }
    set(row, i, left > 1e-12 * abs(original) ? 1 / sqrt(left) : 0);
  }
}

export function solveSmall(l: usize, r: i32, x: usize): void {
  for (let i = 0; i < r; i++) {
    let value = get(x, i);
    for (let k = 0; k < i; k++) value -= get(l, i * r + k) * get(x, k);
    set(x, i, value * get(l, i * r + i));
  }
  for (let i = r - 1; i >= 0; i--) {
    let value = get(x, i);
    for (let k = i + 1; k < r; k++) value -= get(l, k * r + i) * get(x, k);
    set(x, i, value * get(l, i * r + i));
  }
}

/** Adds `sign` times the outer products of the listed rows of the basis to a lower triangle. */
export function addOuterProducts(a: usize, sign: f64, basis: usize, r: i32, list: usize, count: i32): void {
  for (let h = 0; h < count; h++) {
    const b = at(basis, getInteger(list, h) * r);
    for (let j = 0; j < r; j++) {
      const weight = sign * get(b, j), row = at(a, j * r);
      for (let k = 0; k <= j; k++) set(row, k, get(row, k) + weight * get(b, k));
    }
  }
}

/** Copies a row with zeros for NaN. Lists the holes from the front of `list`, the rest from its back; counts the holes. */
export function splitHoles(filled: usize, list: usize, row: usize, n: i32): i32 {
  let holes = 0;
  for (let t = 0; t < n; t++) {
    const value = get(row, t), missing = isNaN(value);
    set(filled, t, missing ? 0 : value);
    setInteger(list, missing ? holes : n - 1 - t + holes, t);
    holes += i32(missing);
  }
  return holes;
}

/** Row i of `out` (rows x r) regresses what is not NaN in row i of X on the basis (cols x r). */
export function regressEachRow(
  out: usize, x: usize, rows: i32, cols: i32, basis: usize, r: i32, ridges: usize,
): void {
  const marked = mark();
  const columns = reserve(r * cols), filled = reserve(cols), list = reserve(cols);
  const whole = reserveZeros(r * r), wholeFactor = reserve(r * r), own = reserve(r * r);
  transposeInto(columns, basis, cols, r);
  addRowProducts(whole, r, r, cols, columns, columns, true);
  for (let k = 0; k < r; k++) set(whole, k * r + k, get(whole, k * r + k) + get(ridges, k));
  copy(wholeFactor, whole, r * r);
  factorSmall(wholeFactor, r);
  for (let i = 0; i < rows; i++, out = at(out, r)) {
    const holes = splitHoles(filled, list, at(x, i * cols), cols);
    for (let k = 0; k < r; k++) set(out, k, dot(filled, at(columns, k * cols), cols));
    if (holes > 0) {
      // Taking the holes out of the whole is quicker, but loses digits where they hold most of a column.
      let downdated = 2 * holes < cols;
      if (downdated) {
        copy(own, whole, r * r);
        addOuterProducts(own, -1, basis, r, list, holes);
        for (let k = 0; k < r; k++) if (get(own, k * r + k) < 0.01 * get(whole, k * r + k)) downdated = false;
      }
      if (!downdated) {
        clear(own, r * r);
        for (let k = 0; k < r; k++) set(own, k * r + k, get(ridges, k));
        addOuterProducts(own, 1, basis, r, list + 4 * holes, cols - holes);
      }
      factorSmall(own, r);
    }
    solveSmall(holes > 0 ? own : wholeFactor, r, out);
  }
  release(marked);
}
