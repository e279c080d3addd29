// The passes of Douglas-Rachford splitting for outcome = covariates + low rank + residual.
import { solveSymmetric } from './eigen';
import { at, clear, copy, get, getInteger, mark, release, reserve, reserveZeros, set } from './heap';
import { addProduct, addRowProducts } from './product';
import { addScaled, dot, scaleInto } from './vector';

/** Gram-Schmidt, twice over where digits were lost. A row with nothing left is replaced by an irregular one. */
function orthonormalizeRows(v: usize, count: i32, length: i32): void {
  for (let k = 0; k < count; k++) {
    const row = at(v, k * length);
    for (let pass = 0, before = dot(row, row, length); pass < 6; pass++) {
      for (let l = 0; l < k; l++) addScaled(row, -dot(row, at(v, l * length), length), at(v, l * length), length);
      const after = dot(row, row, length);
      if (after > 1e-24 * before) {
        scaleInto(row, 1 / sqrt(after), row, length);
        if (after > 1e-4 * before) break;
      } else {
        for (let i = 0; i < length; i++) {
          const hash = (i + 1 + (k + pass * count) * length) * 0x2c1b3c6d;
          set(row, i, f64((hash ^ (hash >>> 15)) * 0x297a2d39));
        }
      }
      before = dot(row, row, length);
    }
  }
}

/**
 * Soft-thresholds the singular values of A into `out`, within the subspace that one block power step reaches from the
 * `width` rows of `left`. Updates `left` (A times the right vectors), `right` and `values`, and returns the rank.
 */
export function shrinkInSubspace(
  a: usize, rows: i32, cols: i32, threshold: f64, width: i32, left: usize, right: usize, values: usize, out: usize,
): i32 {
  const marked = mark();
  const basis = reserveZeros(width * cols), image = reserveZeros(width * rows);
  const squares = reserveZeros(width * width), turn = reserve(width * width);
  addProduct(basis, cols, width, cols, rows, 1, left, rows, 1, a, cols, 1, false);
  orthonormalizeRows(basis, width, cols);
  addProduct(image, rows, width, rows, cols, 1, basis, cols, 1, a, 1, cols, false);
  addRowProducts(squares, width, width, rows, image, image, true);
  let rank = 0;
  if (solveSymmetric(squares, width, width, -Infinity, values, turn) < 0) rank = -1;
  else {
    clear(left, width * rows);
    clear(right, width * cols);
    addProduct(left, rows, width, rows, width, 1, turn, 1, width, image, rows, 1, false);
    addProduct(right, cols, width, cols, width, 1, turn, 1, width, basis, cols, 1, false);
    for (let k = 0; k < width; k++) set(values, k, sqrt(dot(at(left, k * rows), at(left, k * rows), rows)));
    while (rank < width && get(values, rank) > threshold) rank++;
    copy(basis, right, rank * cols);
    for (let k = 0; k < rank; k++) scaleInto(at(basis, k * cols), 1 - threshold / get(values, k), at(basis, k * cols), cols);
    clear(out, rows * cols);
    addProduct(out, cols, rows, cols, rank, 1, left, 1, rows, basis, cols, 1, false);
  }
  release(marked);
  return rank;
}

/**
 * The proximal map of the loss leaves `pulls`: each z times `keep`, clipped. Writes those, and by how much the
 * reflected low-rank part and residual miss the outcome.
 */
export function reflectCells(
  n: i32, cells: usize, y: usize, z: usize, zLatent: usize, latent: usize, keep: f64, low: f64, high: f64, pulls: usize, misses: usize,
): void {
  const lows = f64x2.splat(low), highs = f64x2.splat(high);
  for (let i = 0; i < n; i++) {
    const cell = getInteger(cells, i), own = get(z, i);
    const pull = f64x2.extract_lane(f64x2.pmin(f64x2.pmax(f64x2.splat(keep * own), lows), highs), 0);
    set(pulls, i, pull);
    set(misses, i, 2 * (get(latent, cell) - pull) - get(zLatent, cell) + own - get(y, i));
  }
}

/** Moves both blocks towards their projections, given twice the multipliers of the constraint. */
export function relaxCells(
  n: i32, size: i32, cells: usize, z: usize, zLatent: usize, latent: usize, pulls: usize, multipliers: usize, relaxation: f64,
): void {
  addScaled(z, -relaxation, pulls, n);
  addScaled(z, -relaxation / 2, multipliers, n);
  scaleInto(zLatent, 1 - relaxation, zLatent, size);
  addScaled(zLatent, relaxation, latent, size);
  const weight = relaxation / 2;
  for (let i = 0; i < n; i++) {
    const cell = getInteger(cells, i);
    set(zLatent, cell, get(zLatent, cell) - weight * get(multipliers, i));
  }
}

export function clipEach(x: usize, n: i32, low: f64, high: f64): void {
  const lows = f64x2.splat(low), highs = f64x2.splat(high);
  for (let i = 0; i < n; i++) v128.store64_lane(at(x, i), f64x2.pmin(f64x2.pmax(v128.load64_zero(at(x, i)), lows), highs), 0);
}
