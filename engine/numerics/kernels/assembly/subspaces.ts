// Low-rank fits to groups of units. Every variable is units x periods; a basis holds its vectors as rows.
import { at, clear, copy, get, getInteger, mark, release, reserve, reserveZeros, set, setInteger } from './heap';
import { solveSymmetric } from './eigen';
import { addCrossVector, addProduct, addRowProducts, multiplyVector } from './product';
import { addScaled, dot, scaleInto, transposeInto } from './vector';

/** Below this size an exact decomposition costs no more than subspace iteration. */
const SMALL_SIDE = 8;

/** Gram-Schmidt, twice over. A row that the earlier ones span becomes zero. */
function orthonormalize(rows: usize, count: i32, length: i32): void {
  for (let a = 0; a < count; a++) {
    const row = at(rows, a * length);
    const before = dot(row, row, length);
    for (let pass = 0; pass < 2; pass++) {
      for (let b = 0; b < a; b++) addScaled(row, -dot(row, at(rows, b * length), length), at(rows, b * length), length);
    }
    const after = dot(row, row, length);
    scaleInto(row, after > 1e-28 * before ? 1 / sqrt(after) : 0, row, length);
  }
}

function gatherUnits(block: usize, source: usize, members: usize, size: i32, periods: i32): void {
  for (let i = 0; i < size; i++) scaleInto(at(block, i * periods), 1, at(source, getInteger(members, i) * periods), periods);
}

/** The leading right singular vectors of the block, from the Gram matrix of its shorter side. */
function principalBasis(basis: usize, rank: i32, block: usize, size: i32, periods: i32): void {
  const side = min(size, periods);
  const moments = reserveZeros(side * side), vectors = reserveZeros(side * rank);
  if (side === periods) addProduct(moments, side, side, side, size, 1, block, 1, periods, block, periods, 1, true);
  else addRowProducts(moments, side, side, periods, block, block, true);
  solveSymmetric(moments, side, rank, -Infinity, reserve(side), vectors);
  if (side === periods) {
    transposeInto(basis, vectors, side, rank);
    return;
  }
  clear(basis, rank * periods);
  addProduct(basis, periods, rank, periods, size, 1, vectors, 1, rank, block, periods, 1, false);
  orthonormalize(basis, rank, periods);
}

/** Two rounds of subspace iteration from the basis in hand. */
function improveBasis(basis: usize, rank: i32, block: usize, size: i32, periods: i32): void {
  const scores = reserve(size);
  for (let round = 0; round < 2; round++) {
    for (let a = 0; a < rank; a++) {
      const vector = at(basis, a * periods);
      multiplyVector(scores, block, size, periods, vector);
      clear(vector, periods);
      addCrossVector(vector, block, size, periods, scores);
    }
    orthonormalize(basis, rank, periods);
  }
}

/** Takes the basis out of every row, and leaves the coordinates (rank x size) in `scores`. */
function removeBasis(block: usize, size: i32, periods: i32, basis: usize, rank: i32, scores: usize): void {
  for (let a = 0; a < rank; a++) multiplyVector(at(scores, a * size), block, size, periods, at(basis, a * periods));
  addProduct(block, periods, size, periods, rank, -1, scores, 1, size, basis, periods, 1, false);
}

/**
 * Fits `rank` factors to the rows of `s` in one group and returns the sum of squared residuals e. Adds the group's share
 * of Z'Z (lower triangle) to `normal` and of Z'e to `gradient`, Z being the covariates without factors and loadings.
 */
export function fitSubspace(
  s: usize, x: usize, covariates: i32, units: i32, periods: i32, labels: usize, group: i32,
  basis: usize, rank: i32, exact: bool, normal: usize, gradient: usize,
): f64 {
  const marked = mark();
  const members = reserve(units);
  let size = 0;
  for (let i = 0; i < units; i++) if (getInteger(labels, i) === group) setInteger(members, size++, i);
  const cells = size * periods;
  const block = reserve(cells), loadings = reserve(rank * size), scores = reserve(rank * max(size, periods));
  const z = reserve(covariates * cells);
  gatherUnits(block, s, members, size, periods);
  if (exact || min(size, periods) <= SMALL_SIDE) principalBasis(basis, rank, block, size, periods);
  else improveBasis(basis, rank, block, size, periods);
  removeBasis(block, size, periods, basis, rank, loadings);
  orthonormalize(loadings, rank, size);
  for (let l = 0; l < covariates; l++) {
    const own = at(z, l * cells);
    gatherUnits(own, at(x, l * units * periods), members, size, periods);
    removeBasis(own, size, periods, basis, rank, scores);
    clear(scores, rank * periods);
    for (let a = 0; a < rank; a++) addCrossVector(at(scores, a * periods), own, size, periods, at(loadings, a * size));
    addProduct(own, periods, size, periods, rank, -1, loadings, 1, size, scores, periods, 1, false);
    set(gradient, l, get(gradient, l) + dot(own, block, cells));
    for (let m = 0; m <= l; m++) set(normal, l * covariates + m, get(normal, l * covariates + m) + dot(own, at(z, m * cells), cells));
  }
  const ssr = dot(block, block, cells);
  release(marked);
  return ssr;
}

/** s = y - X slopes */
export function netOfSlopes(s: usize, y: usize, x: usize, covariates: i32, cells: i32, slopes: usize): void {
  copy(s, y, cells);
  for (let l = 0; l < covariates; l++) addScaled(s, -get(slopes, l), at(x, l * cells), cells);
}

/** Moves each unit to the subspace that holds most of its row; a near tie leaves it be. The bases lie end to end. */
export function joinNearestSubspace(labels: usize, s: usize, units: i32, periods: i32, bases: usize, ranks: usize, groups: i32): i32 {
  let moved = 0;
  for (let i = 0; i < units; i++) {
    const row = at(s, i * periods), own = getInteger(labels, i);
    let best = own, most: f64 = -1, vector = bases;
    for (let group = 0; group < groups; group++) {
      let held: f64 = 0;
      for (let a = getInteger(ranks, group); a > 0; a--, vector = at(vector, periods)) {
        const score = dot(row, vector, periods);
        held += score * score;
      }
      if (group === own) held *= 1 + 1e-13;
      if (held > most) {
        most = held;
        best = group;
      }
    }
    moved += i32(best !== own);
    setInteger(labels, i, best);
  }
  return moved;
}
